title: Knot Resolver fetches the root's keys once for each address that it primes
about: >-
  The DNSKEY answer needs TCP, and has expired when the priming timer looks up 26 addresses at once.
  The TTLs are short, so that this needs no lab clock.
servers: k-nsd
resolvers: knot-resolver
config: stock
keys: { next: { role: ksk } }
root: { publish: [ksk, next, zsk], sign: [next, zsk], revoke: [ksk] }
anchor: { keys: [next] }
ttl: { ns: 14, dnskey: 5, server-zone: 5, ds: 5, delegation: 5 }
steps: [{ wait: 7s }, { ask: probe }, { name: priming, wait: 9s }]
