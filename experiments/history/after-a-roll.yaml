title: DNSKEY answers after a roll, against before it
about: >
  A-root sent 4.0 times as many after the roll of 2018. After that of 2026, A, J, K and L sent 2.0 to 2.6 times as many.
  Here a client asks for a fresh name every two hours, for four days before the roll and on the third to sixth day after it.
  The answer has 1,139 bytes throughout.
note: >-
  The rule, set before the first run: the lab cannot confirm these figures, because they rest on how many resolvers have
  a stale anchor, which nobody has measured. It disagrees if they lie outside the range of all releases and both cases.
servers: k-nsd
config: stock
start: 2026-10-07
keys: { next: { role: ksk } }
root: { publish: [ksk, next, zsk], sign: [ksk, zsk] }
anchor: { keys: "${trusted}" }
cases:
  both-keys: { trusted: [ksk, next] }
  old-key: { trusted: [ksk] }
steps:
  - { ask: probe }
  - { name: before, advance: 4d, every: 2h, ask: probe }
  - root: { sign: [next, zsk] }
  - { advance: 2d, every: 12h, ask: probe }
  - { name: after, advance: 4d, every: 2h, ask: probe }
