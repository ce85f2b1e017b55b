title: A busy resolver with a stale anchor, and a distant root
about: >
  A resolver that trusts only KSK-2017 gets five queries a second for a minute, in real time. Each case is one state of
  the root. At a distance, fetches take time and client queries share them, which a root that is next door hides.
servers: k-nsd
config: stock
delay: 30
keys: { next: { role: ksk }, next-zsk: { role: zsk } }
root: { publish: "${published}", sign: [next, zsk], revoke: "${revoked}" }
anchor: { keys: [ksk] }
cases:
  before: {}
  two-zsks: { published: [ksk, next, zsk, next-zsk] }
  revoked: { revoked: [ksk] }
defaults: { published: [ksk, next, zsk], revoked: [] }
options:
  rate: { about: client queries a second, min: 1, max: 200, default: 5 }
  queries: { about: client queries in all, min: 1, max: 5000, default: 300 }
steps:
  - wait: 3s
  - { name: busy, ask: probe, count: "${queries}", rate: "${rate}" }
