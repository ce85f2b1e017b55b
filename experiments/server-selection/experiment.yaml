# Compare "Recursives in the Wild" (Müller, Moura, Schmidt and Heidemann, 2017), which sent resolvers on the
# Internet a query every two minutes. By SIDN Labs' summary, up to 69% sent most of their queries to the fastest
# server. We have not read the whole paper.
title: Which root server does a resolver choose?
about: >-
  In the case "spread" the letters are from 5 ms (M) to 300 ms (A) away, and then M slows down to 300 ms. In the
  control, every letter stays 90 ms away. Each resolver gets ten fresh names a second. It has left M once it sends
  ten queries in a row elsewhere.
note: >-
  The choice depends on the pace, and the experiment light-load shows slower ones. What it costs to miss some
  addresses depends on which are near, and the lab puts the nearest letter last on purpose.
schemes: [5.1, 5.6]
# With Knot DNS's partial glue, BIND 9.20 primes again and again, which would swamp the counts.
servers: k-nsd
repeat: 2
cases:
  control:
    slowdown: 0ms
    distances:
      - network: { delay: 90ms }
  spread:
    slowdown: 295ms
    # The nearest is the last, so that a liking for the first name in a list cannot pass for a good choice.
    distances:
      - network: { letters: m, delay: 5ms }
      - network: { letters: l, delay: 15ms }
      - network: { letters: k, delay: 25ms }
      - network: { letters: j, delay: 40ms }
      - network: { letters: i, delay: 55ms }
      - network: { letters: h, delay: 70ms }
      - network: { letters: g, delay: 90ms }
      - network: { letters: f, delay: 110ms }
      - network: { letters: e, delay: 135ms }
      - network: { letters: d, delay: 165ms }
      - network: { letters: c, delay: 200ms }
      - network: { letters: b, delay: 250ms }
      - network: { letters: a, delay: 300ms }
before: ${distances}
steps:
  - { name: learning, ask: probe, count: 100 }
  - { name: settled, ask: probe, count: 100 }
  - network: { letters: m, delay: "${slowdown}" }
  - { name: slowed, ask: probe, count: 100 }
