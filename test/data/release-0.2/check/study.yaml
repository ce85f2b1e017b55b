schemes:
  - "5.1"
servers:
  - all-glue
  - truncating
resolvers:
  - unbound-1.17.1
addresses:
  - alternative
hints:
  - file
  - builtin
clock:
  - correct
tcp:
  - open
config:
  - study
delay:
  - 0
repeat: 1
wait: 5
backend: netns
define:
  servers:
    all-glue:
      base: k-nsd
      minimal-responses: "true"
    truncating:
      base: all-glue
      rules:
        udp-limit: "800"
        tc: anything-left-out
record:
  builds:
    unbound-1.17.1:
      origin: Debian bookworm
      fingerprint: fe5e1eeaac9d73d3
    nsd-4.6.1:
      origin: Debian bookworm
      fingerprint: 01878f3e0023d2d9
    knot-3.2.6:
      origin: Debian bookworm
      fingerprint: dac3d7d99cdea02e
