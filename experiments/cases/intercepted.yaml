title: The provider intercepts port 53
about: >
  In NLnetLabs/unbound issue 450, a provider's resolver answered every query, whatever server it was sent to. Its answers
  have RA and lack AA. If it passes signatures on, they still validate, and a resolver passes if it resolves. If it strips
  them, a validating resolver must fail. In the control the real servers answer.
servers: k-nsd
defaults: { expect: { rcode: NOERROR, ad: true } }
cases:
  with-signatures: { fault: { misbehave: { addresses: every-server, as: resolver } } }
  no-signatures:
    fault: { misbehave: { addresses: every-server, as: resolver, strip: signatures } }
    expect: { answered: 0 }
  control: { fault: ~ }
before:
  - ${fault}
steps:
  - { name: first query, ask: example. A, timeout: 6s, expect: "${expect}" }
  - { name: second query, ask: example2. AAAA, timeout: 6s, expect: "${expect}" }
