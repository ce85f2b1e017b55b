title: What will the revocation of KSK-2017 cost the root?
summary: what resolvers with each kind of trust anchor send the root when KSK-2017 is revoked, on 11 January 2027
about: >
  The root's DNSKEY answer has 1,139 bytes before the old KSK is revoked, and 1,425 after. In both phases a client
  asks for fresh names at three paces, and the resolvers are also left idle. A case says which KSKs they trust, and how.
servers: k-nsd
config: stock
start: 2026-12-01
keys:
  ksk: { tag: 2017 }
  next: { role: ksk, tag: 2024 }
root: ${first-root}
anchor: { keys: "${trusted}", mode: "${mode}" }

options:
  after: { about: the days from the revocation to the second phase, min: 3, max: 70, default: 3 }
  days:
    { about: "the length of the idle steps, and of those with a query an hour", min: 1, max: 10, default: 1 }
  minutes: { about: the length of the steps with a query in 10 seconds, min: 1, max: 30, default: 2 }
  queries: { about: the queries of the steps with 10 a second, min: 1, max: 200, default: 20 }

cases:
  both-managed: { trusted: [ksk, next], mode: managed }
  both-static: { trusted: [ksk, next], mode: static }
  new-static: { trusted: [next], mode: static }
  old-static: { mode: static }
  # It first starts after the roll, so it has never validated the root's keys.
  old-initial: { mode: managed }
  # It has saved the old key, and was then off until after the roll.
  old-saved:
    mode: managed
    first-root: {}
    missed-roll: [{ root: "${rolled}" }, { restart: warm, down: 3d }]

defaults:
  trusted: [ksk]
  first-root: ${rolled}
  rolled: { publish: [ksk, next, zsk], sign: [next, zsk] }
  missed-roll: ~

# A resolver that cannot validate may try again every hour, so no measured step has longer ticks.
steps:
  - { ask: probe }
  - ${missed-roll}
  - { advance: 3d, ask: probe }
  # Many caches hold a record for a day. After this, it expires well inside a step, and not at the edge between two.
  - &offset { advance: 18h }
  - { name: "before: 1 an hour", <<: &slow { advance: "${days}d", every: 1h, ask: probe } }
  - { name: "before: idle", <<: &idle { advance: "${days}d", every: 1h } }
  # The failure that the last timer met must have left the caches.
  - &gap { advance: 10m }
  # This finds the resolvers that try again within seconds.
  - { name: "before: briefly idle", <<: &brief { advance: 1m, every: 10s } }
  - { name: "before: 10 a second", <<: &fast { ask: probe, count: "${queries}", rate: 10 } }
  - { name: "before: 1 in 10 seconds", <<: &steady { advance: "${minutes}m", every: 10s, ask: probe } }

  - { advance: 2027-01-11, ask: probe }
  - root: { revoke: [ksk] }
  - { advance: "${after}d", every: 3d, ask: probe }
  - *offset
  - { name: "after: 1 an hour", <<: *slow }
  - { name: "after: idle", <<: *idle }
  - *gap
  - { name: "after: briefly idle", <<: *brief }
  - { name: "after: 10 a second", <<: *fast }
  - { name: "after: 1 in 10 seconds", <<: *steady }
