title: Knot Resolver floods the root when full TCP segments are lost
about: >
  The root's DNSKEY answer has 1,425 bytes, as while a key is revoked, and so needs TCP. The path has an MTU of
  1,280 and drops ICMP, so NSD's full segments never arrive. A resolver passes if one client query sets off at most
  100 DNSKEY queries. In the control, NSD keeps its segments small. The flood needs the key tag signals of RFC 8145,
  which the study config turns off.
servers: ${server}
resolvers: knot-resolver
config: stock
cases:
  lost: { server: k-nsd }
  control: { server: small-segments }
define:
  servers:
    small-segments: { base: k-nsd, mss-v4: 1220, mss-v6: 1220 }
keys: { next: { like: ksk } }
root: { publish: [ksk, next, zsk], sign: [ksk, next, zsk] }
before:
  - network: { addresses: every-server, mtu: 1280, icmp: dropped }
  - network: { family: 6, route: none }
steps:
  - name: one query
    ask: probe
    expect: { dnskey-queries: { max: 100 } }
