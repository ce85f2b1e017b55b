schemes: "5.3"
servers:
  - c-bind
resolvers:
  - pdns-recursor-5.2.13
addresses: alternative
hints: builtin
clock: correct
tcp: open
config: study
delay: 0
repeat: 1
wait: 0.3
backend: netns
