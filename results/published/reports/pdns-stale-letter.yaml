title: PowerDNS Recursor fails a query that meets one letter with expired signatures
about: >
  Letter C has kept its zone for 14 days, so its signatures have expired, but for those over the keys. The other
  twelve letters are sound. In the control C is sound too.
servers: k-nsd
resolvers: [pdns-recursor-4.8, pdns-recursor-5.2, unbound-1.26]
config: stock
cases:
  stale: { freeze: { freeze: [c] } }
  control: { freeze: [] }
before:
  - ${freeze}
  - advance: 14d
steps:
  - { name: new names, ask: probe DS, count: 40, pause: 0s, expect: { rcode: NOERROR } }
