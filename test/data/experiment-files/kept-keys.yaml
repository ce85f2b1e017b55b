title: What a resolver keeps of a new key when it is started again
servers: ${server}
resolvers: [bind-9.18, unbound-1.17, knot-resolver-5.6]
start: 2030-06-01
keys: { next: { role: ksk } }
anchor: { mode: "${mode}" }
cases:
  saved: { mode: managed, rcode: NOERROR, server: k-knot }
  read-only: { mode: read-only, rcode: SERVFAIL, server: c-bind }
steps:
  - ask: example. A
  - root: { publish: [ksk, next, zsk] }
  - { advance: 2030-07-11, every: 4d, ask: probe }
  - root: { sign: [next, zsk] }
  - { name: running, advance: 3d, ask: probe, expect: { ad: true } }
  - { name: switched off, restart: warm, down: 20d }
  - { name: started again, ask: probe, expect: { rcode: "${rcode}" } }
