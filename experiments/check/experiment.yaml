# The lab runs of `rootlab check`. Its verdicts are in rules/.
title: Priming check
summary: whether a resolver primes as RFC 9609 asks

schemes: ${scheme}
servers: ${server}
hints: ${hints}
hints-optional: true
ttl: ${ttl}
before: ${before}
steps: ${steps}

define:
  schemes:
    5.1-four-letters: { base: 5.1, letters: [a, b, c, d] }
    5.6-four-letters: { base: 5.6, letters: [a, b, c, d] }
    # With these names, a whole priming response without signatures has exactly 1,024 bytes.
    5.1-long-names: { base: 5.1, names: "{letter}-with-a-long-tag.long.root-servers.net." }
    5.1-two-long-names: { base: 5.1-long-names, letters: [a, b] }
  servers:
    # It gives every address when primed, so a resolver has no gap to fill from its hints. Without minimal
    # responses, the answer to each probe would bring what a resolver should learn by priming.
    all-glue: { base: k-nsd, minimal-responses: true }
    no-glue: { base: all-glue, rules: glue-none }
    # It leaves both gaps that a short response of a real server has: names with one address, and with none.
    partial-glue: { base: all-glue, rules: { max-names: 7, families: ipv4 } }
    edns-1024: { base: all-glue, edns-size: 1024 }
    # Even without signatures a whole priming response is over this limit.
    truncating: { base: all-glue, rules: { udp-limit: 800, tc: anything-left-out } }

defaults:
  scheme: 5.1
  server: all-glue
  hints: builtin
  ttl: ~
  before: ~
  steps: &usual ["${warm-up}", "${forty-probes}"]

  tests: { ask: [example. A, example2. AAAA], pause: 0s }
  warm-up: [{ wait: 1s }, "${tests}", { wait: 4.75s }]
  # Probes keep their pace, answered or not, and the wait after them is as long for every resolver.
  forty-probes:
    [{ <<: &probes { ask: probe, flags: rd, timeout: 0.1s }, count: 40 }, &end { name: end, wait: 1s }]
  # The fewest with which it is no chance to leave out one address of eight.
  many-probes: { <<: *probes, count: 120, rate: 12.5 }
  slow-probes: [{ <<: *probes, count: 50, rate: 2 }, { <<: *end, wait: 3s }]
  silent-root: { network: { loss: 100% } }
  # The rules find each new start by this name.
  restart: { name: restart, restart: cold, settle: 0s }
  with-control:
    ["${warm-up}", { <<: *probes, count: 40 }, { wait: 1s }, { scheme: "${control}" }, "${restart}", *usual]
  first-query: { ask: example. A, timeout: 2s }

# The longest come first.
cases:
  # The run outlasts a floor of 60 s under the TTL, even after one early refresh. The addresses expire too, or
  # a resolver could rightly use them with its hints' names.
  expiry:
    ttl: { ns: 10, server-zone: 10 }
    steps: ["${tests}", { <<: *probes, count: 146, rate: 2 }, *end]
  # Long enough for a retry on a timer of one minute.
  silence: { before: ["${silent-root}"], steps: [*probes, { <<: *end, wait: 65s }] }
  # With a hints file, the list that a resolver picks its target from is known. 24 starts are the fewest with
  # which two letters of four are no chance.
  cold-starts:
    hints: file
    steps: ["${first-query}", { repeat: 23, steps: ["${restart}", "${first-query}"] }]
  no-ipv6:
    before: [{ network: { addresses: every-server, family: 6, loss: 100% } }]
    steps: ${slow-probes}
  no-ipv4:
    before: [{ network: { addresses: every-server, family: 4, loss: 100% } }]
    steps: ${slow-probes}
  four-names: { scheme: 5.1-four-letters, control: 5.1, steps: "${with-control}" }
  long-names:
    { scheme: 5.1-long-names, server: edns-1024, control: 5.1-two-long-names, steps: "${with-control}" }
  one-name:
    scheme: 5.6-four-letters
    steps: ["${warm-up}", "${silent-root}", "${many-probes}", { <<: *end, wait: 3s }]
  # A client's own queries for the NS set are what makes most resolvers pre-fetch it.
  short-ttl:
    ttl: { ns: 10 }
    steps: ["${tests}", { <<: *probes, ask: [probe, . NS], count: 30, rate: 4 }, *end]
  one-name-hints:
    scheme: 5.6-four-letters
    hints: file
    before: ["${silent-root}"]
    steps: ["${many-probes}", { <<: *end, wait: 12s }]
  ordinary: {}
  hints-file: { hints: file }
  no-glue: { server: no-glue }
  partial-glue: { server: partial-glue }
  truncated: { server: truncating }
