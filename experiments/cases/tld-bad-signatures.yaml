title: A TLD publishes bad signatures, and repairs them
about: >
  In May 2026, .de did so for some hours. Here a TLD's signatures are bad for half an hour, in which a signed and an unsigned
  domain under it are asked for, and a validating resolver must fail both. After the repair, each failed query stands for one
  tick in which a domain was still down. A resolver passes if both are back within five minutes, the longest that RFC 9520
  lets it remember a failure. In the control the signatures stay good.
servers: k-nsd
cases:
  bogus: { signing: bogus, rcode: SERVFAIL }
  control: { signing: nsec, rcode: NOERROR }
zones:
  land: { host: registry, ttl: 1d }
  signed.land: { host: hoster, ttl: 1h, records: "www A 192.0.2.1" }
  plain.land: { host: hoster, ttl: 1h, records: "www A 192.0.2.2", signing: unsigned }
steps:
  - { name: before, ask: land. SOA, expect: { ad: true } }
  - zone: { land: { signing: "${signing}" } }
  - name: the incident
    advance: 30m
    every: 5m
    ask: &both [www.signed.land. A, www.plain.land. A]
    expect: { rcode: "${rcode}" }
  - zone: { land: { signing: nsec } }
  - { name: first five minutes, advance: 5m, every: 15s, ask: *both }
  - { name: the next two hours, advance: 2h, every: 5m, ask: *both, expect: { rcode: NOERROR } }
  - { name: the next day, advance: 1d, every: 2h, ask: *both, expect: { rcode: NOERROR } }
