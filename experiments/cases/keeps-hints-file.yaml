title: PowerDNS keeps the addresses in a hints file for good
about: >
  Debian's packages give PowerDNS Recursor a hints file. The lab's root gives every letter addresses that the file
  lacks, and the resolver primes again and again. On day 50 even the TTLs in the file have run out.
servers: k-nsd
resolvers: pdns-recursor
config: stock
hints: ${hints}
cases:
  hints-file: { hints: file }
  # The control.
  built-in-hints: { hints: builtin }
steps:
  - { advance: 50d, every: 2d, ask: probe DS }
  - { name: day 50, ask: probe DS, count: 10, pause: 0s, expect: { rcode: NOERROR, old-address-queries: 0 } }
