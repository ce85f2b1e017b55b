title: How much of a DNSKEY answer of 1,414 bytes goes over TCP
about: >
  Of the whole answers of that size, 6.5% went over TCP at A-root in October 2018. In October 2026 it was 59% at A, and all at K.
  A sends such answers over UDP if it may, and K does not. Here a client asks for the root's keys twice, each time after they have expired.
note: >-
  The rule, set before the first run: the lab agrees if the observed share lies between the lowest and the highest release,
  give or take 5 points. Only `a-2026` is a test. In `k-2026` and `a-2018`, a size that this file sets decides the result.
servers: k-nsd
config: stock
start: 2026-10-01
keys: { next: { role: ksk }, old-zsk: { role: zsk } }
root: { publish: [ksk, next, zsk, old-zsk], sign: [ksk, zsk] }
anchor: { keys: [ksk, next] }
server-options: { edns-size: "${root-sends}" }
resolver-options: { edns-size: "${offered}" }
cases:
  a-2018: { root-sends: 4096, offered: 4096 }
  a-2026: { root-sends: 4096, offered: ~ }
  k-2026: { root-sends: 1232, offered: ~ }
steps:
  - { ask: probe }
  - { name: two fetches, advance: 98h, every: 49h, ask: . DNSKEY +do }
