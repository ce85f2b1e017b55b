title: The resolver fetches the root's keys from a stale letter
about: >
  The first query meets a root whose signatures have expired, those over its keys too. Every letter is stale, so that
  the resolver cannot miss them. Then they all catch up. A resolver should soon answer again.
servers: k-nsd
defaults: { letters: [a, b, c, d, e, f, g, h, i, j, k, l, m] }
before:
  - freeze: ${letters}
  - advance: 23d
steps:
  - { name: while stale, ask: probe DS, expect: { rcode: SERVFAIL } }
  - thaw: ${letters}
  - { name: the next 55 minutes, advance: 55m, every: 5m, ask: probe DS, expect: { rcode: NOERROR } }
  - advance: 5m
  - { name: after an hour, advance: 15m, every: 5m, ask: probe DS, expect: { rcode: NOERROR } }
