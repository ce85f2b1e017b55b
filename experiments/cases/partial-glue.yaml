title: BIND primes again and again when glue is partial
about: >
  A priming response need not hold every root address (RFC 9609, section 4.2). Here it holds those of one
  name, or only those of IPv4, and in the control all of them. Knot DNS leaves out three addresses by itself.
  A resolver passes if forty queries, after it has had time to prime, set off at most two more priming queries.
servers: ${server}
resolvers: bind
options:
  rate: { about: client queries a second, min: 1, max: 50, default: 10 }
cases:
  one-name: { server: one-name }
  ipv4-only: { server: ipv4-only }
  knot-dns: { server: k-knot }
  all-glue: { server: all-glue }
define:
  # Without minimal responses, the answers to the probes would bring the missing addresses.
  servers:
    all-glue: { base: k-nsd, minimal-responses: true }
    one-name: { base: all-glue, rules: glue-one }
    ipv4-only: { base: all-glue, rules: glue-v4-only }
steps:
  - ask: example. A
  - wait: 1s
  - name: steady
    ask: probe
    count: 40
    rate: ${rate}
    expect: { rcode: NOERROR, priming-queries: { max: 2 } }
