title: What a stale trust anchor costs the root as time passes
about: >
  The resolvers trust only a key that the root has retired. RFC 9520, section 3.4, has them cache that failure,
  so that a burst of client queries does not send them back to the root for its keys. The last two steps show how long
  they do so.
servers: k-nsd
keys: { next: { role: ksk } }
root: { publish: [next, zsk], sign: [next, zsk] }
anchor: { keys: ksk }
steps:
  - { name: first query, ask: probe, expect: { rcode: SERVFAIL } }
  # A failure may be cached for as little as a second.
  - name: twenty at once
    ask: probe
    count: 20
    pause: 0s
    expect: { rcode: SERVFAIL, dnskey-queries: { max: 60 } }
  - { name: thirty in 5 minutes, advance: 5m, every: 10s, ask: probe }
  - { name: fifteen in 30 minutes, advance: 30m, every: 2m, ask: probe }
