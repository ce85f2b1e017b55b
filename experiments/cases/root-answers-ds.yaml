title: The root answers for root-servers.net DS itself
about: >
  The root servers also serve root-servers.net, but not net, which holds the proof that this zone is unsigned. Asked for its
  DS, some refer to net, and some answer NODATA from the unsigned zone (PowerDNS/pdns 6138, 8470 and 12160). Only a resolver
  that does not minimise its queries, and does not know net yet, puts that question to the root. It passes if it still
  resolves the DS and a root server's name. BIND answers so by itself, a rule makes NSD do it, and in the control NSD refers.
servers: ${server}
resolver-options: { minimise: false }
defaults: { server: k-nsd, fault: ~ }
cases:
  nodata: { fault: { misbehave: { match: root-servers.net. DS, answer: nodata } } }
  bind: { server: c-bind }
  control: {}
before:
  - ${fault}
steps:
  - { name: the DS, ask: root-servers.net. DS, expect: { rcode: NOERROR } }
  - { name: an address after it, ask: a.root-servers.net. A, expect: { rcode: NOERROR } }
  - restart: cold
  - { name: an address first, ask: a.root-servers.net. A, expect: { rcode: NOERROR } }
