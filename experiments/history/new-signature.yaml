title: How fast the new signature spread after the roll of 2018
about: >
  RIPE Atlas asked its resolvers for the root's keys every hour, and saw the new signature at 41%, 67%, 74% and 99.5%
  of its vantage points after 12, 24, 36 and 48 hours. Here the roll comes at four moments that are spread evenly over the
  TTL of the keys. As in 2018, the second ZSK leaves with the old signature, so a step holds once the client gets three keys.
  The early steps are meant not to hold for everyone: the figure is the share of the four cases in which a step does.
note: >-
  The rule, set before the first run: the lab agrees if each observed share lies between the lowest and the highest
  release, give or take 5 points.
servers: k-nsd
config: stock
start: 2018-10-09
keys: { next: { role: ksk }, old-zsk: { role: zsk } }
root: { publish: [ksk, next, zsk, old-zsk], sign: [ksk, zsk] }
anchor: { keys: [ksk, next], mode: managed }
cases:
  after-6h: { age: 6h }
  after-18h: { age: 18h }
  after-30h: { age: 30h }
  after-42h: { age: 42h }
defaults:
  twelve-hours: { advance: 12h, every: 1h, ask: . DNSKEY +do }
steps:
  - { ask: . DNSKEY +do }
  - { advance: "${age}", every: 1h, ask: . DNSKEY +do }
  - { name: the old set, ask: . DNSKEY +do, expect: { answers: 4 } }
  - root: { publish: [ksk, next, zsk], sign: [next, zsk] }
  - ${twelve-hours}
  - { name: 12 hours, ask: . DNSKEY +do, expect: { answers: 3 } }
  - ${twelve-hours}
  - { name: 24 hours, ask: . DNSKEY +do, expect: { answers: 3 } }
  - ${twelve-hours}
  - { name: 36 hours, ask: . DNSKEY +do, expect: { answers: 3 } }
  - ${twelve-hours}
  - { name: 48 hours, ask: . DNSKEY +do, expect: { answers: 3 } }
