title: PowerDNS keeps the addresses in its hints after priming
about: >
  PowerDNS/pdns issue 10177 reports that the addresses in the hints outrank those that priming brings.
  The lab's root gives every letter addresses that no hints have. When the old ones go dark, a resolver
  that took the new ones does not notice. With its built-in hints, PowerDNS Recursor 4.4 fails, and
  4.8 passes. With a hints file, as in Debian's config, all releases fail: see keeps-hints-file.
servers: k-nsd
resolvers: pdns-recursor
steps:
  - ask: example. A
  - wait: 2s
  - name: after priming
    ask: probe
    count: 10
    expect: { rcode: NOERROR, old-address-queries: 0 }
  - network: { addresses: old, loss: 100% }
  - name: old addresses dark
    ask: probe
    timeout: 3s
    expect: { rcode: NOERROR }
