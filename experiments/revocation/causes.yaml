title: Why BIND 9.18 and Knot Resolver ask so often with a stale anchor
about: >
  The old KSK is revoked, and the resolvers trust no other. Each runs beside a copy with the suspected cause taken
  away: BIND's limit on the queries of one fetch, and Knot Resolver's priming. This runs in real time.
servers: k-nsd
config: stock
delay: 30
resolvers: [bind-9.18, higher-limit, knot-resolver-5.7, no-priming]
define:
  builds:
    higher-limit: { driver: bind, suite: bookworm, config: ["max-recursion-queries 200;"] }
    no-priming: { driver: knot-resolver, suite: trixie, config: ["modules.unload('priming')"] }
keys: { next: { role: ksk } }
root: { publish: [ksk, next, zsk], sign: [next, zsk], revoke: [ksk] }
anchor: { keys: [ksk] }
steps:
  - wait: 5s
  - { name: idle, wait: 20s }
  - { name: busy, ask: probe, count: 75, rate: 5 }
