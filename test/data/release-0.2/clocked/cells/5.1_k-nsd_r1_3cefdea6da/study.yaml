schemes: "5.1"
servers:
  - k-nsd
resolvers:
  - unbound-1.17.1
addresses: alternative
hints: builtin
clock: correct
tcp: open
config: study
delay: 0
repeat: 1
wait: 5
backend: netns
