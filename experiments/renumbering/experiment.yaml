title: One letter gets new addresses
about: >-
  Letter B moves on day 2, and its old addresses go dark on day 16. The resolvers' hints keep the old ones. B is the
  nearest letter, so that resolvers have reason to use it. In the control B does not move, and goes dark all the
  same.
note: >-
  The run ends 22 days after the move, so a figure near 22 means "still going on". A tick of a day lets the root's
  records expire before PowerDNS can refresh them, which sends it back to its hints. Which letter a resolver picks
  is partly chance, so the day of a last query varies by many days from run to run.
schemes: ${schemes}
servers: k-nsd
addresses: real
hints: ${hints}
cases:
  moved: { schemes: all }
  built-in-hints: { hints: builtin }
  not-moved: { move: [], dark: { letters: [b], loss: 100% } }
defaults:
  schemes: "5.1"
  hints: file
  move: { renumber: [b] }
  dark: { letters: [b], addresses: old, loss: 100% }
before:
  - network: { letters: [a, c, d, e, f, g, h, i, j, k, l, m], delay: 10ms }
# The answer to a probe of type A would hand resolvers the root servers' names and addresses, as no real referral does.
steps:
  - { name: before, advance: 2d, every: 1d, ask: probe DS, count: 20, pause: 0s }
  - ${move}
  - { name: both answer, advance: 14d, every: 1d, ask: probe DS, count: 20, pause: 0s }
  - network: ${dark}
  - { name: old ones dark, advance: 8d, every: 2d, ask: probe DS, count: 20, pause: 0s }
