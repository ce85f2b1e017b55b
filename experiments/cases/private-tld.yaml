title: The root's denial of a private TLD hides a stub zone under it
about: >
  In NLnetLabs/unbound issue 667, a resolver had a stub zone under a TLD that the root does not have. Once it had cached the
  root's signed denial of that TLD, it denied the zone's names too. Each build here is told where office.corp is served, and not
  to validate it. It passes if it still resolves a name there after a client has asked for corp. The control asks for a TLD that exists.
servers: k-nsd
define:
  builds:
    bind-bullseye: &bind
      driver: bind
      suite: bullseye
      config:
        - validate-except { "office.corp"; };
        - zone "office.corp" { type static-stub; server-addresses { 185.49.142.30; }; };
    bind-bookworm: { <<: *bind, suite: bookworm }
    bind-trixie: { <<: *bind, suite: trixie }
    unbound-bullseye: &unbound
      driver: unbound
      suite: bullseye
      config: ["domain-insecure: office.corp", "stub-zone: name: office.corp stub-addr: 185.49.142.30"]
    unbound-bookworm: { <<: *unbound, suite: bookworm }
    unbound-trixie: { <<: *unbound, suite: trixie }
    pdns-bullseye: &pdns
      driver: pdns-recursor
      suite: bullseye
      files: { nta.lua: private-tld.lua }
      config: ["lua-config-file={{dir}}/nta.lua", "forward-zones=office.corp=185.49.142.30"]
    pdns-bookworm: { <<: *pdns, suite: bookworm }
    pdns-trixie:
      <<: *pdns
      suite: trixie
      config: "recursor: { lua_config_file: '{{dir}}/nta.lua', forward_zones: [{ zone: office.corp, forwarders: [185.49.142.30] }] }"
    knot-bullseye: &knot
      driver: knot-resolver
      suite: bullseye
      config: policy.add(policy.suffix(policy.STUB('185.49.142.30'), { todname('office.corp') }))
    knot-bookworm: { <<: *knot, suite: bookworm }
    knot-trixie: { <<: *knot, suite: trixie }
resolvers: ["*-bullseye", "*-bookworm", "*-trixie"]
cases:
  denied: { tld: corp., rcode: NXDOMAIN }
  control: { tld: example., rcode: NOERROR }
zones:
  office.corp: { signing: unsigned, records: "* A 192.0.2.1" }
root: { remove: office.corp. }
steps:
  - { name: before, ask: a.office.corp. A, expect: { rcode: NOERROR } }
  - { name: the TLD, ask: "${tld} A", expect: { rcode: "${rcode}" } }
  - { name: afterwards, ask: b.office.corp. A, expect: { rcode: NOERROR } }
