title: After a long outage, Unbound asks only the letters that it found first
about: >
  In NLnetLabs/unbound issue 1461, a resolver lost its network for ten minutes, and five days later still asked only two
  letters. The lab cannot skip the time of an outage, so Unbound's longest timeout is cut from 120 s to 4 s, and 40 s
  stand for those minutes. It passes if a hundred later queries go to at least seven letters. The control has no outage.
servers: k-nsd
define: { builds: { short-timeout: { driver: unbound, suite: trixie, config: "infra-cache-max-rtt: 4000" } } }
resolvers: short-timeout
cases:
  outage: { loss: 100% }
  control: { loss: 0% }
steps:
  - name: before
    <<: &hundred
      ask: probe
      count: 100
      rate: 50
      timeout: 3s
      # The other families prefer one letter or a few by design.
      expect: { rcode: NOERROR, for: { "unbound*": { letters: { min: 7 } } } }
  - network: { loss: "${loss}" }
  - { ask: probe, count: 200, rate: 5, timeout: 1s }
  - network: clear
  - wait: 6s
  - { name: just after, ask: probe, count: 20, timeout: 3s }
  - advance: 20m
  - { name: 20 minutes later, <<: *hundred }
  - advance: 5d
  - { name: 5 days later, <<: *hundred }
