# The source is "Report on the assessment of security and stability implications of the use of DNAME resource
# records in the root zone of the DNS" (Bond Internet Systems for ICANN, 2011).
#
# In the cases `dname-*`, the root has a DNAME for variant. In the controls, `delegation-*`, it delegates variant.
# to a copy of original. Each resolver is asked for a name, for the same again, for a sibling whose CNAME can only
# come from the cached DNAME or from the root, for a name in an unsigned child, and for the DNAME itself.
title: DNAME in the root
summary: what resolvers do with a TLD that is a DNAME in the root
note: >-
  The source expected more load only from resolvers that do not know DNAME, such as dnscache, which are not among
  the default ones. Its TLD was a copy of org., and this one has two delegations.
servers: [k-bind, k-nsd, k-knot]

# Clients ask for names under variant., which mirrors original.
cases:
  delegation-unsigned:
    { tld: unsigned, site: unsigned, <<: &delegation { zones: "${both}", root: ~, record: ~ } }
  delegation-signed: { tld: nsec3-opt-out, <<: *delegation }
  dname-unsigned: { tld: unsigned, site: unsigned }
  dname-signed: { tld: nsec3-opt-out }
  dname-no-opt-out: { tld: nsec3 }

defaults:
  site: nsec
  root: { records: variant. 172800 DNAME original. }
  record: { answer: original. }
  zones: "${original}"
  original: &original
    original: &tld { signing: "${tld}", host: tld }
    site.original: &site
      signing: ${site}
      records: [www A 185.49.142.61, mail A 185.49.142.62]
    plain.original: &plain { signing: unsigned, records: www A 185.49.142.63 }
  both: { <<: *original, variant: *tld, site.variant: *site, plain.variant: *plain }

root: ${root}
zones: ${zones}

# Two seconds are enough for a TTL of 0 or 1 to run out, and for any other to count down.
steps:
  - wait: ${wait}
  - { name: first, ask: www.site.variant. +do, pause: 2s, expect: { answer: 185.49.142.61 } }
  - { name: repeat, ask: www.site.variant. +do, pause: 2s, expect: { answer: 185.49.142.61 } }
  - { name: sibling, ask: mail.site.variant. +do, pause: 1s, expect: { answer: 185.49.142.62 } }
  - { name: other child, ask: www.plain.variant. +do, pause: 1s, expect: { answer: 185.49.142.63 } }
  - { name: the record, ask: variant. DNAME +do, expect: "${record}" }
