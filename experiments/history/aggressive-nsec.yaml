title: Root queries a day from a resolver with aggressive NSEC
about: >
  In 2017 Petr Špaček simulated such a resolver on a real trace of 3,500 client queries a second. It had to ask the
  root about 3,300 times a day. Here the newest release of each family gets a day of made-up queries, from a cold start.
  Give `--root-zone` a real root zone, at best one of 2017.
note: >-
  The rule, set before the first run: a release counts only if ten times the client queries cost it less than twice the root
  queries, since otherwise the file's own count sets the figure. The lab agrees if 3,300 lies between the lowest and the
  highest of those releases in `many`, give or take a factor of two. If no release counts, it cannot test this.
tlds: all
servers: k-nsd
config: stock
resolvers: [bind-9.20, unbound-1.26, pdns-recursor-5.2, knot-resolver-5.7]
cases:
  few: { count: 10000 }
  many: { count: 100000 }
steps:
  - name: a day
    workload: { mix: { popular: 85%, junk: 10%, chromium: 5% }, count: "${count}", over: 1d, every: 1h }
