schemes:
  - "5.3"
servers:
  - c-bind
resolvers:
  - pdns-recursor-5.2.13
addresses:
  - alternative
hints:
  - builtin
  - file
clock:
  - correct
tcp:
  - open
config:
  - study
  - stock
delay:
  - 0
repeat: 1
wait: 0.3
backend: netns
record:
  builds:
    pdns-recursor-5.2.13:
      origin: Debian trixie
      fingerprint: 6987c9a67c5d7f42
    bind-9.16.50:
      origin: Debian bullseye
      fingerprint: 1ca6abf6ed2ee0d7
    knot-3.2.6:
      origin: Debian bookworm
      fingerprint: dac3d7d99cdea02e
    nsd-4.6.1:
      origin: Debian bookworm
      fingerprint: 01878f3e0023d2d9
