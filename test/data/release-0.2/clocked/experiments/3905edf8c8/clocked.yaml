title: Two days pass on the lab clock
servers: k-nsd
resolvers: unbound-1.17
steps:
  - { name: first, ask: example. A, expect: { rcode: NOERROR, ad: true } }
  - { name: two days, advance: 2d, ask: probe, expect: { ad: true } }
