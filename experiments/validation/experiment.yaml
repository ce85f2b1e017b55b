# The source is Geoff Huston, "DNSSEC and Google's Public DNS Service" (April 2013). Its sign of validation is that
# the name server sees both a DS and a DNSKEY query. Its zones used wildcards, and these hold plain names.
#
# A resolver follows the flags if CD gets the bogus name through, signatures come just with DO, and AD comes only
# with the valid name, and only after DO or AD (RFC 4035, section 3.2; RFC 6840, section 5.8).
#
# Validation is turned off by `dnssec-validation no` in BIND, no trust anchor in Unbound, `process-no-validate` in
# PowerDNS and, behind a forwarder, `policy.STUB` in Knot Resolver.
title: Validation and query flags
summary: what the DO, CD and AD flags do to valid, unsigned and bogus names, direct and behind a forwarder
note: >-
  A bogus zone is one whose DS matches no key. The zones' server has two addresses, and with more, the counts of
  queries may be higher.
servers: k-knot
# Whether a query with no flags is validated is a setting, so one config alone would mislead.
config: [study, stock]

anchor: ${anchor}
forwarder: ${forwarder}
defaults: { anchor: ~, forwarder: ~ }
cases:
  validating: {}
  not-validating: { anchor: none }
  behind-forwarder: { forwarder: { validate: false } }
  behind-validator: { anchor: none, forwarder: { validate: true } }

# Every query has a zone of its own, so a validator must fetch a DS and a DNSKEY set for each. Their parent is
# on the same server, so no referral gives a DS away. Elliptic curve keys take no time to make.
zones:
  valid-none.example: &valid { algorithm: 13, records: www A 185.49.142.64 }
  valid-ad.example: *valid
  valid-cd.example: *valid
  valid-cd-ad.example: *valid
  valid-do.example: *valid
  valid-do-ad.example: *valid
  valid-do-cd.example: *valid
  valid-do-cd-ad.example: *valid
  unsigned-none.example: &unsigned { <<: *valid, signing: unsigned }
  unsigned-ad.example: *unsigned
  unsigned-cd.example: *unsigned
  unsigned-cd-ad.example: *unsigned
  unsigned-do.example: *unsigned
  unsigned-do-ad.example: *unsigned
  unsigned-do-cd.example: *unsigned
  unsigned-do-cd-ad.example: *unsigned
  bogus-none.example: &bogus { <<: *valid, ds: wrong }
  bogus-ad.example: *bogus
  bogus-cd.example: *bogus
  bogus-cd-ad.example: *bogus
  bogus-do.example: *bogus
  bogus-do-ad.example: *bogus
  bogus-do-cd.example: *bogus
  bogus-do-cd-ad.example: *bogus

steps:
  - wait: ${wait}
  # Bogus names come last, so what a resolver concludes from them spoils no others.
  - name: every name
    flags: rd
    pause: 0s
    ask:
      - www.valid-none.example.
      - www.valid-ad.example. +ad
      - www.valid-cd.example. +cd
      - www.valid-cd-ad.example. +cd +ad
      - www.valid-do.example. +do
      - www.valid-do-ad.example. +do +ad
      - www.valid-do-cd.example. +do +cd
      - www.valid-do-cd-ad.example. +do +cd +ad
      - www.unsigned-none.example.
      - www.unsigned-ad.example. +ad
      - www.unsigned-cd.example. +cd
      - www.unsigned-cd-ad.example. +cd +ad
      - www.unsigned-do.example. +do
      - www.unsigned-do-ad.example. +do +ad
      - www.unsigned-do-cd.example. +do +cd
      - www.unsigned-do-cd-ad.example. +do +cd +ad
      - www.bogus-none.example.
      - www.bogus-ad.example. +ad
      - www.bogus-cd.example. +cd
      - www.bogus-cd-ad.example. +cd +ad
      - www.bogus-do.example. +do
      - www.bogus-do-ad.example. +do +ad
      - www.bogus-do-cd.example. +do +cd
      - www.bogus-do-cd-ad.example. +do +cd +ad
  # A resolver may answer a query with CD first, and fetch the keys afterwards.
  - wait: 750ms
