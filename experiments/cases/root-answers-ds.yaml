title: The root answers for root-servers.net DS itself
about: >
  The root servers also serve root-servers.net, but not net, which holds the proof that this zone is unsigned. Asked for its
  DS, some have answered NODATA from the unsigned zone (PowerDNS/pdns 6138, 8470 and 12160). A resolver that minimises its
  queries is referred to net first, and never meets that, so minimisation is off here. It passes if it still resolves the
  DS and a root server's name. In the control the root refers to net.
note: Without minimisation, Knot Resolver can fail names in root-servers.net even if it has not met the rule, so its rows prove little.
servers: k-nsd
resolver-options: { minimise: false }
cases:
  nodata: { fault: { misbehave: { match: root-servers.net. DS, answer: nodata } } }
  control: { fault: ~ }
before:
  - ${fault}
steps:
  - { name: the DS, ask: root-servers.net. DS, expect: { rcode: NOERROR } }
  - { name: an address after it, ask: a.root-servers.net. A, expect: { rcode: NOERROR } }
