title: Knot Resolver floods the root with DNSKEY queries when full TCP segments are lost
about: >
  The root's DNSKEY answer has 1,425 bytes, as while a key is revoked, and so needs TCP. The path has an MTU of 1,280
  and drops ICMP, so NSD's full segments never arrive. In the control the path delivers ICMP. The study
  config turns off the key tag signals of RFC 8145.
servers: k-nsd
resolvers: [knot-resolver, forky, unbound-1.26]
config: ${config}
define:
  builds:
    forky: { driver: knot-resolver, suite: forky }
cases:
  lost: { icmp: dropped, config: stock }
  control: { icmp: ~, config: stock }
  no-signals: { icmp: dropped, config: study }
keys: { next: { like: ksk } }
root: { publish: [ksk, next, zsk], sign: [ksk, next, zsk] }
before:
  - network: { mtu: 1280, icmp: "${icmp}" }
  - network: { family: 6, route: none }
steps:
  - { name: one query, ask: probe, timeout: 4s, expect: { dnskey-queries: { max: 100 } } }
