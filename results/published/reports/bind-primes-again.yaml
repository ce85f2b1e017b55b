title: BIND primes again and again when the priming response lacks some addresses
about: >
  Knot DNS, set up as for K-root, leaves three of the 26 addresses out of its priming response. In the control NSD
  gives them all.
servers: ${server}
resolvers: [bind, unbound-1.26]
config: stock
cases:
  partial: { server: k-knot }
  control: { server: k-nsd }
steps:
  - ask: probe DS
  - wait: 1s
  - { name: primed, ask: probe DS, count: 10, rate: 2, expect: { rcode: NOERROR, priming-queries: 0 } }
