title: The host boots with a wrong clock, and cannot look up its time server
about: >
  DesktopECHO/Pi-hole-for-Android issue 21 is about a host with no battery for its clock. Every signature seems to lie in
  the future, so a validating resolver must fail even for an unsigned name, unless the query has CD. Then the clock is set
  right. A resolver passes if it resolves again at once. In the control the clock is right all along.
servers: k-nsd
cases:
  skewed: { clock: skewed, rcode: SERVFAIL }
  control: { clock: correct, rcode: NOERROR }
zones:
  time: { signing: unsigned, records: "pool A 192.0.2.123" }
before:
  - clock: ${clock}
steps:
  - { name: time server, ask: pool.time. A, expect: { rcode: "${rcode}" } }
  - { name: with CD, ask: pool.time. A +cd, expect: { rcode: NOERROR } }
  - clock: correct
  - { name: clock set right, ask: [pool.time. A, probe], expect: { rcode: NOERROR } }
  - { name: the next ten minutes, advance: 10m, every: 1m, ask: [pool.time. A, probe] }
