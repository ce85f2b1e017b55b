title: A new KSK that signs too soon
keys: { next: { role: ksk } }
anchor: { keys: [ksk], mode: managed }
cases: { hasty: { days: 20d }, patient: { days: 40d } }
steps:
  - ask: example. A
  - root: { publish: [ksk, next, zsk] }
  - { advance: "${days}", every: 2d, ask: probe }
  - root: { sign: [next, zsk] }
  - { advance: 3d, every: 12h, ask: probe }
  - name: after the roll
    ask: probe
    expect: { rcode: NOERROR, ad: true, for: { "pdns-recursor*": { rcode: SERVFAIL, ad: false } } }
