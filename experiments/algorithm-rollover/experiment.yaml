title: A roll from RSA to ECDSA
about: >-
  The root goes from RSA to ECDSA P-256 by double signing, after section 4.1.4 of RFC 6781. This is a rehearsal, not
  ICANN's plan. Each row is one phase. An answer over 1,232 bytes needs TCP. The RSA ZSK has 2,048 bits today, and
  1,536 in ICANN's proposal. Resolvers follow RFC 5011 from the old KSK, except in "both-anchors". In "back-out" the
  root withdraws the ECDSA keys. "simulated-pq" adds filler with the sizes of ML-DSA-44, so only its size is tested.
  The cases without TCP play the first three phases in real time, each from a cold start.
note: >-
  Counts of root queries, and the share over TCP, hold only for ticks of a week. The size of an NXDOMAIN answer also
  depends on the name, and on the root's NSEC records around it.
# NSD 4.6 can stall in the middle of a TCP answer when many padded answers queue on one connection.
define: { servers: { nsd-4.12: { build: nsd-4.12* } } }
servers: nsd-4.12
tcp: ${tcp}
keys:
  zsk: { bits: "${bits}" }
  new-ksk: { role: ksk, algorithm: 13 }
  new-zsk: { role: zsk, algorithm: 13 }
  padded-ksk: ${padded-ksk}
  padded-zsk: ${padded-zsk}
anchor: ${anchor}
zones:
  # Its referral has the shape of that to com or net: 13 names, each with two addresses.
  tld:
    records: |
      @ A 192.0.2.1
      @ NS a.gtld-servers
      a.gtld-servers A 185.49.142.30
      a.gtld-servers AAAA 2a04:b907::30
      @ NS b.gtld-servers
      b.gtld-servers A 185.49.142.30
      b.gtld-servers AAAA 2a04:b907::30
      @ NS c.gtld-servers
      c.gtld-servers A 185.49.142.30
      c.gtld-servers AAAA 2a04:b907::30
      @ NS d.gtld-servers
      d.gtld-servers A 185.49.142.30
      d.gtld-servers AAAA 2a04:b907::30
      @ NS e.gtld-servers
      e.gtld-servers A 185.49.142.30
      e.gtld-servers AAAA 2a04:b907::30
      @ NS f.gtld-servers
      f.gtld-servers A 185.49.142.30
      f.gtld-servers AAAA 2a04:b907::30
      @ NS g.gtld-servers
      g.gtld-servers A 185.49.142.30
      g.gtld-servers AAAA 2a04:b907::30
      @ NS h.gtld-servers
      h.gtld-servers A 185.49.142.30
      h.gtld-servers AAAA 2a04:b907::30
      @ NS i.gtld-servers
      i.gtld-servers A 185.49.142.30
      i.gtld-servers AAAA 2a04:b907::30
      @ NS j.gtld-servers
      j.gtld-servers A 185.49.142.30
      j.gtld-servers AAAA 2a04:b907::30
      @ NS k.gtld-servers
      k.gtld-servers A 185.49.142.30
      k.gtld-servers AAAA 2a04:b907::30
      @ NS l.gtld-servers
      l.gtld-servers A 185.49.142.30
      l.gtld-servers AAAA 2a04:b907::30
      @ NS m.gtld-servers
      m.gtld-servers A 185.49.142.30
      m.gtld-servers AAAA 2a04:b907::30

cases:
  zsk-2048: {}
  zsk-2048-no-tcp: &blocked { tcp: blocked, phases: "${cold-starts}" }
  zsk-1536: { bits: 1536 }
  # The control of zsk-2048-no-tcp.
  zsk-1536-no-tcp: { <<: *blocked, bits: 1536 }
  # For resolvers whose operators install the new anchor by hand.
  both-anchors: { anchor: { keys: [ksk, new-ksk], mode: static } }
  back-out: { ending: "${back-out}" }
  simulated-pq: &padded
    padded-ksk: { role: ksk, padding: ml-dsa-44 }
    padded-zsk: { role: zsk, padding: ml-dsa-44 }
    new-ksk: new-ksk padded-ksk
    new-zsk: new-zsk padded-zsk
  simulated-pq-no-tcp: { <<: [*padded, *blocked] }

defaults:
  bits: 2048
  tcp: open
  anchor: { keys: [ksk], mode: managed }
  padded-ksk: ~
  padded-zsk: ~
  new-ksk: new-ksk
  new-zsk: new-zsk
  # A referral and an NXDOMAIN. In a tick of a week, all that was cached expires.
  names: [tld., no-such-tld.]
  sign-twice: { root: { sign: "ksk zsk ${new-zsk}" } }
  publish-both: { root: { publish: "ksk zsk ${new-ksk} ${new-zsk}", sign: "ksk zsk ${new-ksk} ${new-zsk}" } }
  phases:
    - { name: RSA alone, advance: 7d, every: 7d, ask: "${names}", rate: 50 }
    - ${sign-twice}
    - { name: new signatures, advance: 7d, every: 7d, ask: "${names}", rate: 50 }
    - ${publish-both}
    - { name: new keys, advance: 42d, every: 7d, ask: "${names}", rate: 50 }
    - ${ending}
  # Some resolvers try blocked TCP for minutes, and the clock cannot move until they stop. So these phases run in
  # real time, each from a cold start, and end with the largest answers.
  cold-starts:
    - { name: RSA alone, ask: "${names}", rate: 50 }
    - ${sign-twice}
    - restart: cold
    - { name: new signatures, ask: "${names}", rate: 50 }
    - ${publish-both}
    - restart: cold
    - { name: new keys, ask: "${names}", rate: 50 }
  ending:
    - root: { revoke: [ksk] }
    - { name: RSA KSK revoked, advance: 14d, every: 7d, ask: "${names}", rate: 50 }
    - root: { publish: "${new-ksk} ${new-zsk}", sign: "zsk ${new-ksk} ${new-zsk}", revoke: [] }
    - { name: RSA keys gone, advance: 7d, every: 7d, ask: "${names}", rate: 50 }
    - root: { sign: "${new-ksk} ${new-zsk}" }
    - { name: RSA gone, advance: 14d, every: 7d, ask: "${names}", rate: 50 }
  back-out:
    - root: { publish: [ksk, zsk], sign: "ksk zsk ${new-zsk}" }
    - { name: new keys withdrawn, advance: 7d, every: 7d, ask: "${names}", rate: 50 }
    - root: { sign: [ksk, zsk] }
    - { name: RSA again, advance: 14d, every: 7d, ask: "${names}", rate: 50 }

steps: ${phases}
