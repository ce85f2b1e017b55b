title: Unbound ends the hold-down of a new key without validating the key set again
about: >
  A new KSK is published, and after 20 days it alone signs the key set. No resolver can validate that set, so none
  may come to trust the key, and each should still give SERVFAIL on day 34. In the control the new key is published
  only when it starts to sign, so that its hold-down never begins.
servers: k-nsd
resolvers: [unbound, bind-9.20]
config: stock
keys: { next: { like: ksk } }
anchor: { mode: managed }
cases:
  seen: { publish: { root: { publish: [ksk, next, zsk] } } }
  control: { publish: [] }
steps:
  - ask: probe
  - ${publish}
  - { advance: 20d, every: 2d, ask: probe }
  - root: { publish: [ksk, next, zsk], sign: [next, zsk] }
  - { advance: 6d, every: 2d, ask: probe }
  - { name: day 26, ask: probe, expect: { rcode: SERVFAIL } }
  - { advance: 8d, every: 2d, ask: probe }
  - { name: day 34, ask: probe, expect: { rcode: SERVFAIL, ad: false } }
