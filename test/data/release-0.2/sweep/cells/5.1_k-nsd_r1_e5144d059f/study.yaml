schemes: "5.1"
servers:
  - k-nsd
resolvers:
  - unbound-1.17.1
  - bind-9.18.49
addresses: alternative
hints: builtin
clock: correct
tcp: open
config: study
delay: 0
repeat: 1
wait: 1
backend: netns
