title: PowerDNS Recursor sets AD on the SERVFAIL that follows a referral without glue
about: >
  The only server of the signed TLD web. lies inside it, and the root leaves its addresses out of the referral. No
  resolver can go on, and each should give SERVFAIL without AD. In the control the root serves the glue, but the
  TLD's signatures are bad. The root's answers are changed by a proxy.
servers: k-nsd
resolvers: [pdns-recursor, unbound-1.26]
config: stock
cases:
  no-glue: { signing: nsec, fault: { misbehave: { match: web., strip: glue } } }
  control: { signing: bogus, fault: [] }
zones:
  web: { host: far, signing: "${signing}", records: www A 192.0.2.1 }
steps:
  - ${fault}
  - { name: one query, ask: www.web. A, expect: { rcode: SERVFAIL, ad: false } }
