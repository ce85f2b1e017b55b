# Knot Resolver's download sometimes dies with `attempt to call a userdata value` (wahern/cqueues issue 234), which
# would pass for a refusal. So its driver turns LuaJIT's compiler off for a local root, and the field `feature` says
# so.
title: Each resolver's own local root
about: >-
  Each resolver keeps a copy of the root zone in its own way (RFC 8806), with that feature's default timers. Then
  the copy on offer changes, while the root servers stay sound. In the case "control" the feature is off. The second
  copy has a newer serial ("sound"), an older one, glue that was changed after signing, or a record of an unknown
  type; or it cannot be fetched. The rules on refreshing and on going back to the root are from section 3 of RFC
  8806. That on unknown types is rootlab's own, and the others follow draft-wkumari-dnsop-localroot-bcp, which is no
  standard.
note: >-
  The real root zone is far larger than the lab's, so these bytes do not say whether a local root saves traffic
  overall.
servers: k-nsd
resolver-options: { local-root: "${local}" }

# The key tag in the DS records of first., soon. and late. tells where an answer came from: 1 is the root servers,
# 2 the first copy and 3 the second. Each of these names is asked for once, so no earlier answer is in a cache.
root:
  zonemd: true
  records: |
    first. NS ns.example.
    soon.  NS ns.example.
    late.  NS ns.example.
    first. 86400 DS 1 13 2 ${digest}
    soon.  86400 DS 1 13 2 ${digest}
    late.  86400 DS 1 13 2 ${digest}

zones:
  shop: { algorithm: 13, ttl: 172800, host: shop, records: www A 192.0.2.1 }
  tld0: &tld { algorithm: 13, ttl: 172800, records: www A 192.0.2.1 }
  tld1: *tld
  tld2: *tld
  tld3: *tld
  tld4: *tld
  tld5: *tld
  tld6: *tld
  tld7: *tld
  tld8: *tld
  tld9: *tld

defaults:
  digest: 00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff
  local: true
  serial: newer
  extra: ""
  after-signing: []
  available: true
  # The root's SOA asks for a refresh every 30 minutes. Two families refresh once a day.
  soon: 35m
  soon-tick: 5m
  late: 30h
  late-tick: 2h

cases:
  control: { local: false }
  sound: {}
  older: { serial: older }
  # The helper host is not a server of shop.
  glue: { after-signing: ["ns.shop. A 185.49.142.30", "ns.shop. AAAA 2a04:b907::30"] }
  # The SOA expires after 7 days. The copy's signatures last 13, so they cannot be what ends its use.
  unavailable: { available: false, soon: 6d, soon-tick: 1d, late: 2d, late-tick: 12h }
  unknown-type: { extra: '. TYPE65280 \# 4 c0000201' }

before:
  - copy:
      remove: &marks [first. DS, soon. DS, late. DS]
      records: |
        first. 86400 DS 2 13 2 ${digest}
        soon.  86400 DS 2 13 2 ${digest}
        late.  86400 DS 2 13 2 ${digest}

steps:
  - wait: 1s
  # Left alone, PowerDNS may take several seconds to begin its first transfer.
  - { advance: 1m, every: 20s }
  - wait: 1s
  - { name: first, ask: first. DS }
  - name: workload
    rate: 20
    # Each missing name lies in an NSEC span of its own.
    ask:
      [
        www.tld0.,
        www.tld1.,
        www.tld2.,
        www.tld3.,
        www.tld4.,
        www.tld5.,
        www.tld6.,
        www.tld7.,
        www.tld8.,
        www.tld9.,
        tld0x.,
        tld1x.,
        tld2x.,
        tld3x.,
        tld4x.,
        tld5x.,
        tld6x.,
        tld7x.,
        tld8x.,
        tld9x.,
      ]
  - name: change
    copy:
      available: ${available}
      serial: ${serial}
      remove: *marks
      records: |
        first. 86400 DS 3 13 2 ${digest}
        soon.  86400 DS 3 13 2 ${digest}
        late.  86400 DS 3 13 2 ${digest}
        ${extra}
      after-signing: ${after-signing}
  - { advance: "${soon}", every: "${soon-tick}" }
  - wait: 1s
  - { name: soon, ask: soon. DS }
  - { advance: "${late}", every: "${late-tick}" }
  - wait: 1s
  - { name: late, ask: [late. DS, www.shop. A] }
