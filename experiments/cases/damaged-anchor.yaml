title: The file of saved root keys is damaged after a crash
about: >
  NLnetLabs/unbound issues 814 and 1453 are about a resolver that does not start, because the file in which it keeps the root's
  keys is gone or cannot be read. Here that file is removed, emptied or garbled between two starts. A resolver passes if it
  starts, validates, and then follows a rollover of the KSK. PowerDNS Recursor saves no keys. In the control the file stays whole.
note: >
  The programs were started directly. Debian's start script for Unbound replaces a missing file, but not a damaged one. Knot
  Resolver tries to fetch a missing one from IANA's web server, which the lab lacks.
servers: k-nsd
keys: { next: { role: ksk } }
anchor: { mode: managed }
cases:
  missing: { damage: missing }
  empty: { damage: empty }
  garbled: { damage: garbled }
  control: { damage: ~ }
steps:
  - { name: before, ask: probe, expect: &validates { rcode: NOERROR, ad: true } }
  - { restart: warm, anchor-file: "${damage}" }
  - { name: after the start, ask: probe, timeout: 1s, expect: *validates }
  - root: { publish: [ksk, next, zsk] }
  - { advance: 40d, every: 1d }
  - root: { sign: [next, zsk] }
  - { advance: 3d, every: 1d }
  - name: after a rollover
    ask: probe
    timeout: 2s
    expect: { <<: *validates, for: { "pdns-recursor*": { rcode: SERVFAIL, ad: false } } }
