title: Two near letters refer to TLDs without their glue
about: >
  On 23 January 2020, instances of E-root and F-root left the glue out of referrals. Here each TLD's only server lies inside
  it, so such a referral is useless, and the other letters are 100 ms further away. A resolver passes if it turns to one of
  them. There are 16 TLDs, so that one which picks its letter at random meets the fault too. The control keeps the glue.
servers: k-nsd
cases:
  no-glue: { fault: { misbehave: { letters: [e, f], strip: glue } } }
  control: { fault: ~ }
zones:
  tld1: &tld { host: far, algorithm: 13, records: "www A 192.0.2.1" }
  tld2: *tld
  tld3: *tld
  tld4: *tld
  tld5: *tld
  tld6: *tld
  tld7: *tld
  tld8: *tld
  tld9: *tld
  tld10: *tld
  tld11: *tld
  tld12: *tld
  tld13: *tld
  tld14: *tld
  tld15: *tld
  tld16: *tld
before:
  - network: { letters: [a, b, c, d, g, h, i, j, k, l, m], delay: 100ms }
steps:
  - { ask: probe, count: 60, rate: 20 }
  - ${fault}
  - name: a name under each TLD
    ask:
      [
        www.tld1.,
        www.tld2.,
        www.tld3.,
        www.tld4.,
        www.tld5.,
        www.tld6.,
        www.tld7.,
        www.tld8.,
        www.tld9.,
        www.tld10.,
        www.tld11.,
        www.tld12.,
        www.tld13.,
        www.tld14.,
        www.tld15.,
        www.tld16.,
      ]
    rate: 5
    expect: { rcode: NOERROR }
