title: Knot Resolver resolves nothing under scheme 5.4
about: >
  Under scheme 5.4 of RSSAC028, the root servers' names lie in a signed TLD of their own, which they serve too. The
  control has today's names. Release 6 comes from Debian's forky, and is fetched at the first run.
schemes: ${scheme}
servers: k-nsd
resolvers: [knot-resolver, forky, unbound-1.26]
config: stock
define:
  builds:
    forky: { driver: knot-resolver, suite: forky }
cases:
  renamed: { scheme: 5.4 }
  control: { scheme: 5.1 }
steps:
  - wait: 2s
  - { name: one query, ask: example. A, expect: { rcode: NOERROR } }
