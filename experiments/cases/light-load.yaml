title: A resolver that seldom asks the root forgets which letter is nearest
about: >
  "Recursives in the Wild" (Müller, Moura, Schmidt and Heidemann, 2017) sent each resolver a query every two
  minutes. Here the letters are from 5 ms (M) to 300 ms (A) away, as in the server-selection experiment, and the
  lab clock gives that pace. Each row counts the queries to each letter.
servers: k-nsd
config: stock
before:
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
steps:
  - { name: learning, advance: 60m, every: 2m, ask: probe, expect: { rcode: NOERROR } }
  - { name: settled, advance: 80m, every: 2m, ask: probe, expect: { rcode: NOERROR } }
