title: Someone else answers at L-root's old address
about: >
  L-root left 198.32.64.12 in November 2007, and in 2008 others answered there. Here the resolver's hints hold only that
  address, so it must prime there. The stranger is truthful; or it forges an unsigned NS set that names a server of its own;
  or it leaves the signed NS set alone, and forges the addresses in root-servers.net, which have no signatures. All its other
  answers are true. A resolver passes if it then asks only the real letters. In the control, L-root itself still answers there.
servers: k-nsd
hints-file: |
  . NS l.root-servers.net.
  l.root-servers.net. A 198.32.64.12
defaults: { stranger: { misbehave: { addresses: &own [198.32.64.12, 192.0.2.66] } } }
cases:
  truthful: { forgery: ~ }
  forged-ns:
    forgery:
      - misbehave:
          addresses: *own
          match: . NS
          answer: &forged [. 6d NS ns.stranger., ns.stranger. 6d A 192.0.2.66]
      - misbehave: { addresses: *own, match: stranger., answer: *forged }
  forged-addresses:
    forgery:
      - misbehave: { addresses: *own, match: . NS, strip: glue }
      - misbehave:
          addresses: *own
          match: root-servers.net.
          answer: "*.root-servers.net. 6d A 192.0.2.66"
  control: { stranger: ~, forgery: ~ }
before:
  - ${stranger}
  - ${forgery}
steps:
  - { name: start, ask: probe DS, count: 3, pause: 300ms, timeout: 3s }
  - name: after priming
    ask: probe DS
    count: 10
    timeout: 3s
    expect: { rcode: NOERROR, old-address-queries: 0 }
