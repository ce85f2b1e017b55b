# The phases are those of IANA's signer configuration (iana-org/dnssec-keytools). The dates in 2027 are second-hand.
# For Knot Resolver, `managed` turns on what Debian's builds leave off.
#
# BIND trusts every key that it finds at its first start, with no hold-down, also without the lab clock. That
# carries a read-only BIND through the roll.
#
# In `hasty`, BIND restarts the hold-down whenever it cannot validate the keys, and drops the revoked key after 30
# days. If one jump covers both that moment and a refresh, it logs `not exact` and stops refreshing. The hold-down
# then runs out, and the next start trusts the new key. With ticks of 2 hours on those days, 9.16 and 9.18 do not
# recover. 9.20 does even then, for a reason that is not known. Without a revocation, none does.
#
# Knot Resolver's bursts of DNSKEY queries come from the clients' pace, and not from the clock.
# results/published/ksk-rollover/bursts.yaml shows them in real time.
title: The roll to KSK-2024
about: >-
  The root goes through the schedule of its second KSK roll, with lab keys whose tags are 2017 and 2024. Each row is
  one phase of it. A resolver that keeps up with the root's keys validates in every phase. In the control,
  "managed", resolvers follow RFC 5011. In "static" they trust only the old key, and in "read-only" they lose what
  they learned at each restart. In "switched-off" they are off for the hold-down, in "late-start" they start after
  the roll with only the old key, and in "hasty" the new key is published only 20 days before it signs.
note: >-
  Counts of root queries are lower bounds: with ticks a twelfth as long, most grew, by up to twelve times. A
  recovery of BIND in the last phase of "hasty" is no finding, since it depends on the tick.
servers: k-nsd
# The study's config turns key tag signals off.
config: stock
start: ${start}
keys:
  ksk: { tag: 2017 }
  next: { role: ksk, tag: 2024 }
  next-zsk: { role: zsk }
root: ${root}
anchor: { keys: [ksk], mode: "${mode}" }
zones:
  sentinel:
    ttl: 60
    records: |
      root-key-sentinel-is-ta-02017  A 192.0.2.1
      root-key-sentinel-not-ta-02017 A 192.0.2.1
      root-key-sentinel-is-ta-02024  A 192.0.2.1
      root-key-sentinel-not-ta-02024 A 192.0.2.1

cases:
  # The control.
  managed: {}
  static: { mode: static }
  read-only: { mode: read-only }
  switched-off:
    hold-down:
      - { name: hold-down, advance: 2025-01-15, every: 1d, ask: probe }
      - ${sentinel}
      - { restart: warm, down: 614d }
  hasty:
    start: 2026-09-11
    publication:
      - { name: old key, advance: 2026-09-21, every: 2d, ask: probe }
      - ${sentinel}
  late-start:
    start: 2026-12-21
    root: { publish: [ksk, next, next-zsk], sign: [next, next-zsk] }
    publication: []
    roll: []

defaults:
  start: 2025-01-01
  mode: managed
  root: {}
  # It follows each phase, and its answers go into that phase's row.
  sentinel:
    ask:
      - root-key-sentinel-is-ta-02017.sentinel.
      - root-key-sentinel-not-ta-02017.sentinel.
      - root-key-sentinel-is-ta-02024.sentinel.
      - root-key-sentinel-not-ta-02024.sentinel.
    pause: 0s
  publication:
    - { name: old key, advance: 2025-01-11, every: 2d, ask: probe }
    - ${sentinel}
    - root: { publish: [ksk, next, zsk] }
    - ${hold-down}
  hold-down:
    - { name: hold-down, advance: 2025-02-20, every: 1d, ask: probe }
    - ${sentinel}
    - { name: both keys, advance: 2026-09-21, every: 60d, ask: probe }
    - ${sentinel}
  # The real ZSK changes each quarter. Only the change that comes just before the roll is played.
  roll:
    - root: { publish: [ksk, next, zsk, next-zsk] }
    - { advance: 2026-10-01, every: 2d, ask: probe }
    - root: { sign: [ksk, next-zsk] }
    - restart: warm
    - { name: two ZSKs, advance: 2026-10-11, every: 1d, ask: probe }
    - ${sentinel}
    - root: { publish: [ksk, next, next-zsk], sign: [next, next-zsk] }
    - { name: the roll, advance: 2026-10-18, every: 12h, ask: probe }
    - ${sentinel}

steps:
  - ${publication}
  - ${roll}
  - { name: new key signs, advance: 2027-01-11, every: 5d, ask: probe }
  - ${sentinel}
  - root: { revoke: [ksk] }
  - { name: old key revoked, advance: 2027-03-22, every: 5d, ask: probe }
  - ${sentinel}
  - root: { publish: [next, next-zsk], revoke: [] }
  - restart: warm
  - { name: old key gone, advance: 2027-04-11, every: 5d, ask: probe }
  - ${sentinel}
