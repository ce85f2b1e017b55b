title: One expectation is met, and one is missed
servers: k-nsd
resolvers: unbound-1.17
steps:
  - { name: met, ask: example. A, expect: { rcode: NOERROR, ad: true } }
  - { name: missed, ask: example2. AAAA, expect: { rcode: NXDOMAIN } }
