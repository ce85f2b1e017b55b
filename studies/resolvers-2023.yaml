# yaml-language-server: $schema=./schema.json
#
# The 25 resolvers of the RSSAC028 implementation study (2023), compiled from their makers' git tags,
# and PowerDNS from its release tarballs.
#
#   rootlab sweep studies/resolvers-2023.yaml                              all of them: hours, once
#   rootlab sweep studies/resolvers-2023.yaml --resolver 'unbound-1.5*'    only what is chosen is compiled
#
# A URL needs a checksum, and we know that of only one PowerDNS tarball. Put the other four beside this file:
#
#   curl -fO --output-dir studies 'https://downloads.powerdns.com/releases/pdns-recursor-{4.0.9,4.1.15,4.2.1,4.7.5}.tar.bz2'
#
# docs/trust.md says which of these releases have been compiled and run. Releases from before OpenSSL 3
# are compiled in Debian 11.

resolvers: ["*-2023"]

define:
  builds:
    bind-9.9.11-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.9.11, suite: bullseye }
    bind-9.10.8-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.10.8, suite: bullseye }
    bind-9.11.6-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.11.6, suite: bullseye }
    bind-9.12.4-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.12.4, suite: bullseye }
    bind-9.13.7-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.13.7, suite: bullseye }
    bind-9.14.10-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.14.10, suite: bullseye }
    bind-9.15.8-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.15.8, suite: bullseye }
    bind-9.16.41-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.16.41 }
    bind-9.18.15-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.18.15 }
    bind-9.19.13-2023:
      driver: bind
      source: { git: "https://gitlab.isc.org/isc-projects/bind9.git", ref: v9.19.13 }
    knot-resolver-5.5.3-2023:
      driver: knot-resolver
      source: { git: "https://gitlab.nic.cz/knot/knot-resolver.git", ref: v5.5.3 }
    knot-resolver-5.6.0-2023:
      driver: knot-resolver
      source: { git: "https://gitlab.nic.cz/knot/knot-resolver.git", ref: v5.6.0 }
    pdns-recursor-4.0.9-2023:
      driver: pdns-recursor
      source:
        file: pdns-recursor-4.0.9.tar.bz2
        patches: patches/pdns-recursor-boost-placeholders.patch
        suite: bullseye
    pdns-recursor-4.1.15-2023:
      driver: pdns-recursor
      source:
        file: pdns-recursor-4.1.15.tar.bz2
        patches: patches/pdns-recursor-boost-placeholders.patch
        suite: bullseye
    pdns-recursor-4.2.1-2023:
      driver: pdns-recursor
      source:
        file: pdns-recursor-4.2.1.tar.bz2
        patches: patches/pdns-recursor-boost-placeholders.patch
        suite: bullseye
    pdns-recursor-4.7.5-2023:
      driver: pdns-recursor
      source: pdns-recursor-4.7.5.tar.bz2
    pdns-recursor-4.8.4-2023:
      driver: pdns-recursor
      source:
        url: https://downloads.powerdns.com/releases/pdns-recursor-4.8.4.tar.bz2
        sha256: f0a63fd08e03da82fa20d333ea5179d1b9259f4264546cf4995286677d9458c7
    unbound-1.5.10-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.5.10, suite: bullseye }
    unbound-1.6.8-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.6.8, suite: bullseye }
    unbound-1.7.3-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.7.3, suite: bullseye }
    unbound-1.8.3-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.8.3, suite: bullseye }
    unbound-1.9.6-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.9.6, suite: bullseye }
    unbound-1.13.0-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.13.0, suite: bullseye }
    unbound-1.14.0-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.14.0 }
    unbound-1.17.1-2023:
      driver: unbound
      source: { git: "https://github.com/NLnetLabs/unbound.git", ref: release-1.17.1 }
