title: One letter stops updating
about: >-
  Letter C keeps the zone of day 2, as the real C kept an old zone for some days in May 2024. Here it does so until
  its signatures expire: most after 13 days, and those over the keys after 21. It catches up on day 30. In the cases
  that end in "nearest", C is 20 ms nearer than the other letters. In the control, "fresh-nearest", it goes on
  updating.
note: >-
  A few failures of Knot Resolver may come from the lab clock: it has none without jumps. What a resolver learns of
  a server lasts minutes, so it can be seen to leave C only within one tick.
servers: k-nsd
cases:
  stale: {}
  stale-nearest: { path: "${nearest}" }
  fresh-nearest: { path: "${nearest}", freeze: [], thaw: [] }
defaults:
  path: []
  nearest:
    network: { letters: [a, b, d, e, f, g, h, i, j, k, l, m], delay: 20ms }
  freeze: { freeze: [c] }
  thaw: { thaw: [c] }
before:
  - ${path}
# The answer to a probe of type A would hand resolvers the root servers' names and addresses, as no real referral does.
steps:
  - { name: before, advance: 2d, every: 1d, ask: probe DS, count: 30, pause: 0s }
  - ${freeze}
  - { name: still valid, advance: 12d, every: 2d, ask: probe DS, count: 30, pause: 0s }
  - { name: expired, advance: 8d, every: 2d, ask: probe DS, count: 30, pause: 0s }
  - { name: keys expired too, advance: 8d, every: 2d, ask: probe DS, count: 30, pause: 0s }
  - ${thaw}
  - { name: caught up, advance: 4d, every: 2d, ask: probe DS, count: 30, pause: 0s }
