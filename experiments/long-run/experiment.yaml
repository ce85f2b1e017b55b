title: Thirty days of light use
about: >-
  The root's NS set lives for six days, so a running resolver must prime again. Under each scheme, every resolver is
  asked for a fresh name in the root four times a day. In the control its queries are a second apart, so nothing
  expires.
note: >-
  A timer runs at most once in a tick of six hours, so the counts for PowerDNS are lower bounds, and its intervals
  are too long. With ticks of an hour, 4.4 primes every 2 hours, and later releases every 20.
schemes: all
servers: k-nsd
cases:
  30-days: { span: 30d, tick: 6h }
  30-seconds: { span: 30s, tick: 1s }
# The answer to a probe of type A would hand resolvers the root servers' names and addresses, as no real referral does.
steps:
  - { name: start-up, ask: [example. A, example2. AAAA], pause: 1s }
  - { name: in use, advance: "${span}", every: "${tick}", ask: probe DS }
