title: One letter stops updating for four days, and then until its signatures expire
about: >
  In May 2024, C-root served the same root zone for four days. Here C is also the nearest letter, and stays frozen
  until its signatures have expired. A name is added to the root meanwhile. A resolver that asks C for it gets a
  signed denial, which is no fault of its own, so that row is only observed. In the control no letter is frozen.
servers: k-nsd
start: 2024-05-18
cases:
  frozen: { freeze: { freeze: c }, thaw: { thaw: c } }
  control: { freeze: ~, thaw: ~ }
before:
  - network: { letters: [a, b, d, e, f, g, h, i, j, k, l, m], delay: 100ms }
steps:
  - ${freeze}
  - root: { records: "added. 60 A 192.0.2.7" }
  - advance: 4d
  - { name: day 4, ask: probe, count: 60, rate: 20, expect: { rcode: NOERROR, ad: true } }
  - { name: the new name on day 4, ask: added. A }
  - advance: 11d
  - { name: day 15, ask: probe, count: 60, rate: 20, expect: { rcode: NOERROR, ad: true } }
  - ${thaw}
  - advance: 1h
  - { name: an hour after the repair, ask: probe, count: 10, expect: { rcode: NOERROR, ad: true } }
