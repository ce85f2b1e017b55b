import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ACK, be16, ethernet, ip, join, pcap, prefixed, query, TCP, tcp, UDP, udp } from './build.fixture.ts';
import { Container } from './container.ts';
import { copyFinder, dropCopies } from './copies.ts';
import { Dissector } from './dissector.ts';
import { parseCapture } from './read.ts';
import { Tally } from './tally.ts';
import {
  BARE_PSEUDOWIRES,
  BEYOND_TSHARK,
  LABELLED,
  LINKED,
  nflog,
  ON_ANY_PORT,
  over4,
  overUdp,
  pflog,
  TUNNELLED,
} from './tunnels.fixture.ts';

const RUNS = { seed: 53, numRuns: 500 };
const dns = query('example', 'A');
const V4 = ip('192.0.2.1', '192.0.2.53', UDP, udp(4000, 53, dns));
const V6 = ip('2001:db8::1', '2001:db8::53', TCP, tcp(4000, 53, 1, ACK, prefixed(dns)));
const raw = (...packets) => pcap(packets, { linkType: 101 });
const PLAIN = parseCapture(raw(V4, V6)).messages;
const untapped = (messages) => messages.map(({ tap, ...rest }) => rest);
const TUNNELS = { ...TUNNELLED, ...BEYOND_TSHARK, ...ON_ANY_PORT };
const ipip = TUNNELS['IP in IPv4'];

function expectPlain(file) {
  const { messages, warnings } = parseCapture(file);
  expect(messages).toHaveLength(2);
  expect([untapped(messages), warnings]).toEqual([untapped(PLAIN), []]);
}

/** The messages, and every sentence about what was skipped. */
function readAll(file) {
  const [messages, tally] = [[], new Tally()];
  const dissector = new Dissector({ message: (found) => messages.push(found) }, tally, [53]);
  new Container('It', (frame) => dissector.add(frame), tally).push(file);
  dissector.end();
  return { messages, said: tally.all() };
}

describe('the messages are those of the packets inside', () => {
  test.each(Object.entries(LABELLED))('%s', (_name, wrap) => expectPlain(pcap([wrap(V4), wrap(V6)])));
  test.each(Object.entries(TUNNELS))('%s', (_name, wrap) => expectPlain(raw(wrap(V4), wrap(V6))));
  test.each(Object.entries(LINKED))('%s', (_name, [linkType, wrap]) =>
    expectPlain(pcap([wrap(V4), wrap(V6)], { linkType })),
  );

  test('a pseudowire without a control word, whatever its MAC address', () => {
    for (const wrap of BARE_PSEUDOWIRES) expectPlain(pcap([wrap(V4), wrap(V6)]));
  });

  test('NFLOG of a big-endian host', () => {
    expectPlain(
      pcap(
        [V4, V6].map((packet) => nflog(packet, { bigEndian: true })),
        { linkType: 239, bigEndian: true },
      ),
    );
  });
});

describe('what is not opened', () => {
  test("an answer to a resolver's port that is also a tunnel's is DNS", () => {
    const answers = [4789, 6080, 6081, 37_008].map((port) => over4(UDP, udp(53, port, dns)));
    expect(parseCapture(raw(...answers)).messages).toHaveLength(4);
  });

  test.each([
    ['in IPsec', ethernet(over4(50, Buffer.alloc(40, 7)))],
    ['in IPsec', ethernet(overUdp(4500, Buffer.alloc(40, 7)))],
    ['in L2TP', ethernet(overUdp(1701, Buffer.alloc(40, 7)))],
    ['in MACsec', join(Buffer.alloc(12), be16(0x88e5), Buffer.alloc(40, 7))],
    ['encrypted DNS', ethernet(over4(TCP, tcp(4000, 853, 1, ACK, Buffer.alloc(40, 7))))],
    ['not UDP or TCP on port 53', ethernet(overUdp(4789, Buffer.alloc(40)))],
    ['not UDP or TCP on port 53', ethernet(overUdp(5555, V4, [0]))],
    ['not UDP or TCP on port 53', ethernet(over4(47, join(be16(0x4000), be16(0x800), V4)))],
    ['not UDP or TCP on port 53', ethernet(ipip(overUdp(123, Buffer.alloc(48))))],
  ])('is counted once, and is no warning: %s', (reason, frame) => {
    expect(readAll(pcap([frame]))).toEqual({
      messages: [],
      said: [expect.stringMatching(`${reason}.*: 1\\.$`)],
    });
    expect(parseCapture(pcap([frame])).warnings).toEqual([]);
  });

  test('ARP in a firewall log is no damage, and a log without the packets is', () => {
    const [arp, bare] = [nflog(join(be16(1), Buffer.alloc(26))), nflog([]).subarray(0, -4)];
    expect(parseCapture(pcap([arp, bare], { linkType: 239 })).warnings).toEqual([
      expect.stringMatching(/cut short: 1\./),
    ]);
  });

  test('seven tunnels are opened, and an eighth is a warning', () => {
    const nest = (count) =>
      Array(count)
        .fill(ipip)
        .reduce((packet, wrap) => wrap(packet), V4);
    expect(parseCapture(raw(nest(7), nest(8)))).toMatchObject({
      messages: [{}],
      warnings: [expect.stringMatching(/nested too deeply: 1\./)],
    });
  });

  test('a frame of nothing but labels ends', () => {
    const frame = join(Buffer.alloc(12), be16(0x8847), Buffer.alloc(4_000_000));
    expect(parseCapture(pcap([frame], { snapLength: frame.length })).warnings).toEqual([
      expect.stringMatching(/cut short: 1\./),
    ]);
  });
});

describe('fragments', () => {
  const halves = (payload, send) => [
    send(payload.subarray(0, 32), { id: 1, offset: 0, more: true }),
    send(payload.subarray(32), { id: 1, offset: 32 }),
  ];
  const outer = halves(V4, (part, fragment) => over4(4, part, { fragment }));
  const inner = halves(udp(4000, 53, dns), (part, fragment) =>
    ip('192.0.2.1', '192.0.2.53', UDP, part, { fragment }),
  );

  test.each([
    ['outside a tunnel', outer, 1],
    ['inside one', inner.map(ipip), 2],
  ])('are joined %s, and a lost one is a warning', (_where, packets, fragments) => {
    expect(parseCapture(raw(...packets))).toMatchObject({
      messages: [{ name: 'example.', fragments }],
      warnings: [],
    });
    expect(parseCapture(raw(packets[0]))).toMatchObject({
      events: [{ kind: 'lost-fragments', source: '192.0.2.1' }],
      warnings: ['Fragmented packets that were never completed: 1.'],
    });
  });
});

describe('copies', () => {
  const at = (time, bytes) => ({ time, bytes });
  /** A query and its retry, each seen at two places. */
  const twice = (first, second) => [at(0, first), at(0.001, second), at(0.4, first), at(0.401, second)];
  test.each([
    ['a load balancer puts it into a tunnel', 101, twice(V4, ipip(V4))],
    ['a server takes it out of one', 101, twice(ipip(V4), V4)],
    ['it is only seen in a tunnel', 101, [at(0, ipip(V4)), at(0.4, ipip(V4))]],
    ['the retry follows at once in the same tunnel', 101, [at(0, ipip(V4)), at(0.0001, ipip(V4))]],
    ['netfilter logs it at two hooks', 239, twice(nflog(V4, { hook: 0 }), nflog(V4))],
    ['netfilter logs it at two devices', 239, twice(nflog(V4), nflog(V4, { device: 3 }))],
    ['pf logs it in and out', 117, twice(pflog(V4), pflog(V4, { outgoing: true }))],
    ['pf logs it at two interfaces', 117, twice(pflog(V4), pflog(V4, { name: 'em1' }))],
  ])('a query counts once and its retry too, when %s', (_how, linkType, frames) => {
    const { messages } = parseCapture(pcap(frames, { linkType }));
    const isCopy = copyFinder();
    expect([dropCopies(messages).length, messages.filter((found) => !isCopy(found)).length]).toEqual([2, 2]);
  });
});

describe('properties', () => {
  const from = (table) => fc.constantFrom(...Object.values(table));
  const link = fc.oneof(
    from(LINKED),
    from(LABELLED).map((wrap) => [1, wrap]),
  );
  // Only a packet that carries UDP or TCP is looked for on any port, so those tunnels go innermost.
  const stack = (innermost) =>
    fc
      .tuple(innermost, fc.array(from({ ...TUNNELLED, ...BEYOND_TSHARK }), { maxLength: 6 }), link)
      .map(([first, more, [linkType, frame]]) => ({
        linkType,
        wrap: (packet) => frame([...first, ...more].reduce((inside, wrap) => wrap(inside), packet)),
      }));
  const anyStack = stack(fc.array(from(ON_ANY_PORT), { maxLength: 1 }));

  test('any stack of links, labels and tunnels gives the same messages', () => {
    fc.assert(
      fc.property(anyStack, ({ linkType, wrap }) => expectPlain(pcap([wrap(V4), wrap(V6)], { linkType }))),
      RUNS,
    );
  });

  test('a packet cut anywhere gives its own message or a reason', () => {
    const property = fc.property(anyStack, fc.nat(), ({ linkType, wrap }, cut) => {
      const frame = wrap(V4);
      const { messages, said } = readAll(pcap([frame], { linkType, snapLength: cut % (frame.length - 4) }));
      expect(said).toHaveLength(1);
      for (const found of messages) expect(found).toMatchObject({ source: '192.0.2.1', size: dns.length });
    });
    fc.assert(property, RUNS);
  });

  test('a damaged packet is read or counted, and the next one is read', () => {
    const blows = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), {
      minLength: 1,
      maxLength: 8,
    });
    const last = ip('192.0.2.2', '192.0.2.53', UDP, udp(4000, 53, query('last', 'A')));
    const property = fc.property(anyStack, blows, ({ linkType, wrap }, list) => {
      const frame = wrap(V4);
      for (const [at, value] of list) frame[at % frame.length] = value;
      const { messages, said } = readAll(pcap([frame, wrap(last)], { linkType }));
      expect(messages.at(-1).name).toBe('last.');
      expect(messages.length + said.length).toBeGreaterThan(1);
    });
    fc.assert(property, RUNS);
  });

  test('other UDP traffic is never taken for a tunnel', () => {
    const payloads = fc.sample(fc.uint8Array({ minLength: 20, maxLength: 200 }), { seed: 53, numRuns: 3000 });
    expect(readAll(raw(...payloads.map((payload) => overUdp(443, payload))))).toEqual({
      messages: [],
      said: ['Packets skipped because they are not UDP or TCP on port 53: 3000.'],
    });
  });
});
