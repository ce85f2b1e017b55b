# The source is Geoff Huston, "Measuring DNS Behaviour" (The ISP Column, May 2015). Its server was BIND with full
# TCP segments and an RSA zone. The padded zone here is on Knot DNS, which keeps its segments small, and is signed
# with ECDSA.
#
# A case is a subject and a path. In `glueless`, the large answer is the address of a name server, padded to --size
# bytes. In `key-roll` it is the root's DNSKEY set with two KSKs that both sign, of 1,425 bytes. On the path
# `mtu1280`, the gateway fragments IPv4 where it may, and otherwise sends the server an ICMP "too big". `no-icmp`
# drops that, and `no-fragments` drops every fragment but the first, which needs Linux 5.16 or later.
#
# Both answers fit 1,500 bytes, so `no-fragments` alone only shows that the filter harms nothing else; --size 2001
# gives it fragments to drop. Stock PowerDNS asks no server over IPv6, so it cannot pass an `ipv6` case. A SYN or a
# lone fragment names no question, and counts if it is to or from the answer's servers while the answer is awaited.
# The capture holds no ICMP to the servers, and no packet that the gateway dropped on its way to a resolver.
title: Large responses
summary: whether a large answer gets through paths that drop fragments, ICMP or TCP
# NSD's priming response fits every path. Knot DNS's does not, which would spoil the control.
servers: k-nsd
tcp: [open, blocked]
wait: 1

options:
  size: { about: bytes in the padded address answer, min: 512, max: 4096, default: 1444 }
  edns-size:
    about: the EDNS size that resolvers offer, but for the edns4096 cases; or each one's own
    <<: &edns { min: 512, max: 4096, or: own }
    default: own
  root-edns-size:
    about: the largest answer that the root sends over UDP; or each server's own
    <<: *edns
    default: 4096

defaults: { zones: ~, hosts: ~, keys: ~, root: ~, family: ~, no-route: ~, note: ~ }

cases:
  - combine:
      # small. and large. are delegated without glue, so each is out of reach until its server's address is known.
      # Each such address has a host of its own: what a resolver learns of one says nothing of the other.
      - glueless: &glueless
          zones:
            plain:
              {
                host: plain,
                signing: unsigned,
                records: &helper [target A 185.49.142.30, target AAAA 2a04:b907::30],
              }
            padded: { host: padded, pad: "${size}", records: *helper }
            small: { signing: unsigned, records: ["@ NS target.plain.", www A 185.49.142.42] }
            large: { signing: unsigned, records: ["@ NS target.padded.", www A 185.49.142.42] }
          hosts: { plain: &host { edns-size: 4096, family: "${family}" }, padded: *host }
          names: [www.small., www.small., www.large., www.large.]
        key-roll: &key-roll
          keys: { next: { like: ksk } }
          root: { publish: [ksk, next, zsk], sign: [ksk, next, zsk] }
          names: [example., example.]
      - &paths
        clean: &clean { path: ~ }
        no-fragments: { path: { network: { <<: &all { addresses: every-server }, fragments: dropped } } }
        mtu1280: { path: { network: &narrow { <<: *all, mtu: 1280 } } }
        mtu1280-no-fragments: { path: { network: { <<: *narrow, fragments: dropped } } }
        mtu1280-no-icmp: &no-icmp { path: { network: { <<: *narrow, icmp: dropped } } }
        mtu1280-no-icmp-no-fragments:
          { path: { network: { <<: *narrow, icmp: dropped, fragments: dropped } } }

  # At today's sizes the answer comes over TCP. Only full segments without ICMP tell the families apart.
  - combine:
      - segments-key-roll: *key-roll
      - { clean: *clean, mtu1280-no-icmp: *no-icmp }
      # With no route, sending fails at once, as on a host of one family. Dropped packets would cost time-outs.
      - &routes
        ipv4:
          family: 4
          no-route: { network: { family: 6, route: none } }
          note: &routed In the key-roll cases that end in ipv${family}, the resolvers' host has a route to servers in IPv${family} alone.
        ipv6: { family: 6, no-route: { network: { family: 4, route: none } }, note: *routed }

  # No answer is fragmented unless resolvers offer more than they do today. With a route missing, as for the
  # root, some resolvers give up on a glueless name even if it is small.
  - combine:
      - edns4096-glueless:
          <<: *glueless
          edns-size: 4096
          note: In the glueless cases that end in ipv${family}, the answers' servers have an address in IPv${family} alone.
      - *paths
      - { ipv4: { family: 4 }, ipv6: { family: 6 } }
  - combine:
      - edns4096-key-roll: { <<: *key-roll, edns-size: 4096 }
      - *paths
      - *routes

zones: ${zones}
hosts: ${hosts}
keys: ${keys}
root: ${root}
note: ${note}
resolver-options: { edns-size: "${edns-size}" }
server-options: { edns-size: "${root-edns-size}" }

before:
  - ${path}
  - ${no-route}
steps:
  - wait: ${wait}
  # Each name twice, as a stub would: some resolvers finish a slow lookup but no longer answer the query that began it.
  - { name: two tries, ask: "${names}", pause: 0s, timeout: 6s }
