title: The letters have new addresses, and the old ones go dark
about: >
  The root zone gives every letter addresses that no hints have. The resolvers are in use for a week, which is longer
  than the TTL of the root's NS set. In the control the old addresses go on answering.
servers: k-nsd
resolvers: more
cases:
  dark: { loss: 100% }
  control: { loss: 0% }
steps:
  - { advance: 7d, every: "${tick}", ask: probe }
  - network: { addresses: old, loss: "${loss}" }
  - { name: after a week, ask: probe, count: 3, expect: { rcode: NOERROR } }
defaults: { tick: 1d }
