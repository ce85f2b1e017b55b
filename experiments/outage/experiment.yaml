# Compare "When the Dike Breaks" (Moura, Heidemann, Müller, Schmidt and Davids, 2018), which reports that retries
# raise traffic up to 8 times, and that almost all clients ride out a loss of 50%. We have not read the whole paper.
#
# The lab clock cannot shorten a long outage, since Unbound retries for minutes and the lab does not become quiet.
title: What do resolvers do while the root loses packets, and afterwards?
about: >-
  All letters, or the ten from A to J ("some"), lose 50%, 90% or 100% of the queries. A warm resolver has used the
  root before, and a cold one starts during the outage. Each is asked for fresh names, which no cache can answer,
  and a client waits 5 seconds. A resolver has recovered if its last three queries or more after the outage were all
  answered.
note: >-
  The figures hold only for this length of outage, and are a worst case, since no cache helps the clients. PowerDNS
  fails most in the first seconds. Knot Resolver retries less as an outage goes on, and Unbound can stay down after
  a long one.
# With Knot DNS's partial glue, BIND 9.20 primes again and again, which would swamp the counts.
servers: k-nsd
delay: 30
repeat: 2
defaults:
  letters: a b c d e f g h i j k l m
  warm-up: { ask: probe, count: 40, rate: 20 }
  at-start: 0%
  when-warm: 0%
options:
  queries: { about: client queries during the outage, min: 1, max: 400, default: 40 }
  rate: { about: how many of them are sent in a second, min: 1, max: 25, default: 2 }
cases:
  warm-control: {}
  warm-some-50: { when-warm: 50%, letters: &some a b c d e f g h i j }
  warm-some-90: { when-warm: 90%, letters: *some }
  warm-some-100: { when-warm: 100%, letters: *some }
  warm-all-50: { when-warm: 50% }
  warm-all-90: { when-warm: 90% }
  warm-all-100: { when-warm: 100% }
  cold-control: &cold { warm-up: { wait: 0s } }
  cold-some-50: { <<: *cold, at-start: 50%, letters: *some }
  cold-some-90: { <<: *cold, at-start: 90%, letters: *some }
  cold-some-100: { <<: *cold, at-start: 100%, letters: *some }
  cold-all-50: { <<: *cold, at-start: 50% }
  cold-all-90: { <<: *cold, at-start: 90% }
  cold-all-100: { <<: *cold, at-start: 100% }
before:
  - network: { letters: "${letters}", loss: "${at-start}" }
steps:
  - ${warm-up}
  - network: { letters: "${letters}", loss: "${when-warm}" }
  - { name: during, ask: probe, count: "${queries}", rate: "${rate}", timeout: 5s }
  - network: clear
  - { name: after, ask: probe, count: 20, rate: 2, timeout: 2s }
