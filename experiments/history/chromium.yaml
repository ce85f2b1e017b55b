title: How many of Chromium's probes reach the root
about: >
  Before Chromium 87, its probes were 45.8% of root queries, by Verisign's count. Here each resolver gets 10,000
  such random labels in an hour, and nothing else. Give `--root-zone` a real root zone.
note: >-
  The rule, set before the first run: the lab cannot test that share. It rests on the share of probes among client
  queries, which a workload takes as an input, and on which resolvers got them. This shows only what a probe costs the root.
tlds: all
servers: k-nsd
config: stock
steps:
  - name: probes
    workload: { mix: { chromium: 100% }, count: 10000, over: 1h, every: 5m }
