schemes:
  - "5.1"
servers:
  - k-nsd
resolvers:
  - unbound-1.17.1
  - bind-9.18.49
addresses:
  - alternative
hints:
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
wait: 1
backend: netns
record:
  builds:
    unbound-1.17.1:
      origin: Debian bookworm
      fingerprint: fe5e1eeaac9d73d3
    bind-9.18.49:
      origin: Debian bookworm
      fingerprint: 144cadc1c38135ed
    nsd-4.6.1:
      origin: Debian bookworm
      fingerprint: 01878f3e0023d2d9
    knot-3.2.6:
      origin: Debian bookworm
      fingerprint: dac3d7d99cdea02e
