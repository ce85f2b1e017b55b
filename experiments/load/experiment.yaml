title: What does a change cost the root?
summary: Root load under each naming scheme, a shorter TTL, ECDSA and a local root
about: >
  Each resolver starts cold, and gets four days of made-up client queries, which is twice a delegation's TTL.
  Each case changes one thing from today's root. Give --root-zone for the real TLDs.
tlds: all
servers: k-nsd
# The settings of the 2023 study turn off features that bear on the load, so resolvers have their own defaults.
config: stock
resolvers: [bind-9.20, unbound-1.26, pdns-recursor-5.2, knot-resolver-5.7]
# No measured shares of resolver software are known, so these are equal.
population: { bind: 25%, unbound: 25%, pdns-recursor: 25%, knot-resolver: 25% }
baseline: today
repeat: 3

schemes: ${scheme}
ttl: ${ttl}
keys: ${keys}
resolver-options: ${resolver}
note: ${note}
options:
  count: { about: client queries in the four days, min: 100, max: 20000000, default: 4000 }
  seed: { about: another seed gives other names, min: 0, max: 1000000, default: 1 }
  tick: { about: the length of a tick in minutes, min: 1, max: 1440, default: 60 }
defaults:
  scheme: 5.1
  ttl: ~
  keys: ~
  resolver: ~
  note: ~
cases:
  today: {}
  names-5.2: { scheme: 5.2 }
  names-5.3: { scheme: 5.3 }
  names-5.3.1: { scheme: 5.3.1 }
  names-5.4: { scheme: 5.4 }
  names-5.5: { scheme: 5.5 }
  names-5.5.1: { scheme: 5.5.1 }
  names-5.6: { scheme: 5.6 }
  names-5.6.1: { scheme: 5.6.1 }
  ttl-1h: { ttl: { delegation: 1h, ds: 1h } }
  ecdsa: { keys: { ksk: { algorithm: 13 }, zsk: { algorithm: 13 } } }
  local-root:
    resolver: { local-root: true }
    note: A local root is fetched from a host that is no root server, so its transfers are not in the root load.
steps:
  - name: four days
    workload:
      mix: { popular: 85%, junk: 10%, chromium: 5% }
      seed: ${seed}
      names: 10000
      count: ${count}
      over: 4d
      every: ${tick}m
