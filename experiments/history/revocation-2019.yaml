title: DNSKEY queries after the revocation of 2019
about: >
  At A-root and J-root they rose to 3.9 times the level of 10 January in five days, and to 15 times in ten weeks. Nearly all were
  answered over UDP, so both ends allow 4,096 bytes here. The resolvers trust only the old key, since the
  excess after the roll of 2018 was by then four fifths of those queries. They are today's releases, and not those of 2019.
note: >-
  The rule, set before the first run: take each step's DNSKEY queries over those of the same step before the revocation, where
  those are at least 10. The root's ratio is a weighted mean of such ratios. So the lab agrees with a figure if it lies
  between the lowest and the highest of them, give or take a quarter.
servers: k-nsd
config: stock
start: 2018-12-31
keys: { next: { role: ksk }, old-zsk: { role: zsk } }
anchor: { keys: [ksk], mode: "${mode}" }
server-options: { edns-size: 4096 }
resolver-options: { edns-size: 4096 }
cases:
  static: { mode: static }
  managed: { mode: managed }
steps:
  # The resolvers save the old key before they ever see the new one.
  - { ask: probe }
  - root: { publish: [ksk, next, zsk, old-zsk], sign: [next, zsk] }
  - { advance: 2019-01-08, every: 2d, ask: probe }
  - { name: before - busy, advance: 100s, every: 10s, ask: probe }
  - { name: before - quiet, advance: 1d, every: 2h, ask: probe }
  - { name: before - idle, advance: 1d, every: 1h }
  - root: { publish: [ksk, next, zsk], revoke: [ksk] }
  - { advance: 2019-01-15, every: 1d, ask: probe }
  - { name: five days - busy, advance: 100s, every: 10s, ask: probe }
  - { name: five days - quiet, advance: 1d, every: 2h, ask: probe }
  - { name: five days - idle, advance: 1d, every: 1h }
  - { advance: 2019-03-19, every: 3d, ask: probe }
  - { name: ten weeks - busy, advance: 100s, every: 10s, ask: probe }
  - { name: ten weeks - quiet, advance: 1d, every: 2h, ask: probe }
  - { name: ten weeks - idle, advance: 1d, every: 1h }
