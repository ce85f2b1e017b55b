title: PowerDNS Recursor fails queries while three letters still answer
about: >
  The resolver has used the root, and then the letters A to J fall silent. K, L and M go on answering. In the control
  only A falls silent.
servers: k-nsd
resolvers: [pdns-recursor, bind-9.20, knot-resolver-5.7]
config: stock
delay: 30
cases:
  ten: { letters: a b c d e f g h i j }
  control: { letters: a }
steps:
  - { ask: probe DS, count: 40, rate: 20 }
  - network: { letters: "${letters}", loss: 100% }
  - { name: during, ask: probe DS, count: 10, rate: 2, expect: { rcode: NOERROR } }
