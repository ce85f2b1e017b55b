import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildPcap, EPOCH, query } from '../../analysis/capture/build.fixture.ts';
import { parseCapture } from '../../analysis/capture/read.ts';
import { captureLimits, LimitedCapture } from './capture-limit.ts';

const RESOLVERS = [
  { name: 'looping', addresses: ['172.20.0.3', 'fd00::20:0:3'] },
  { name: 'calm', addresses: ['172.20.0.4', 'fd00::20:0:4'] },
];
const SMALL = { base: 2000, perQuery: 1000, total: 1e6 };
const packet = (from, to, name) => ({ from, to, dns: query(name, 'NS') });

test('a looping resolver loses packets, but not its test queries, new addresses or its neighbours', () => {
  const loop = Array(5000).fill(packet('fd00::20:0:3', '2001:7fd::1', 'loop.'));
  const after = [
    packet('172.20.0.1', '172.20.0.3', 'test.'),
    packet('172.20.0.3', '185.49.142.101', 'primed.'),
    packet('fd00::20:0:4', '2001:7fd::1', 'neighbour.'),
  ];
  const capture = new LimitedCapture(RESOLVERS, SMALL);
  const pcap = buildPcap([...loop, ...after]);
  for (let at = 0; at < pcap.length; at += 4096) capture.push(pcap.subarray(at, at + 4096));
  const names = parseCapture(capture.bytes()).messages.map(({ name }) => name);
  expect(names.slice(-4)).toEqual(['loop.', 'test.', 'primed.', 'neighbour.']);
  expect(capture.bytes().length).toBeLessThan(4000);
  expect([...capture.gaps.keys()]).toEqual(['looping']);
});

test('under the limit the bytes pass unchanged, however the stream is cut', () => {
  const pcap = buildPcap(Array(5).fill(packet('172.20.0.3', '198.41.0.4', 'example.')));
  const property = fc.property(fc.array(fc.nat(pcap.length)), (cuts) => {
    const capture = new LimitedCapture(RESOLVERS, captureLimits(2, false));
    const ends = [...cuts.sort((a, b) => a - b), pcap.length];
    for (const [index, end] of ends.entries()) capture.push(pcap.subarray(ends[index - 1] ?? 0, end));
    return capture.bytes().equals(pcap) && capture.gaps.size === 0 && !capture.clipped;
  });
  fc.assert(property, { seed: 28 });
});

test('a packet that tcpdump cut short is noticed', () => {
  const pcap = buildPcap([packet('172.20.0.3', '198.41.0.4', 'example.')]);
  pcap.writeUInt32LE(9000, 24 + 12);
  const capture = new LimitedCapture(RESOLVERS, captureLimits(2, false));
  capture.push(pcap);
  capture.bytes();
  expect(capture.clipped).toBe(true);
});

test('after a renewal a resolver has its whole limit again, and packets have lab time', () => {
  const loop = (time) => Array(100).fill({ ...packet('172.20.0.3', '198.41.0.4', 'loop.'), time });
  const pcap = buildPcap([...loop(1), ...loop(3)]);
  const [first] = parseCapture(pcap).messages;
  const kept = [];
  const capture = new LimitedCapture(RESOLVERS, SMALL, { keep: (bytes) => kept.push(bytes), notice() {} });
  capture.renew(first.time + 1, { offset: 86_400 });
  capture.push(pcap);
  const times = parseCapture(Buffer.concat(kept)).messages.map(({ time }) => Math.round(time - first.time));
  expect([...new Set(times)]).toEqual([0, 86_402]);
  expect(times.filter(Boolean).length).toBeGreaterThan(15);
  expect(capture.bytes()).toHaveLength(0);
});

function filter(pcap, limits = SMALL, renewals = []) {
  const capture = new LimitedCapture(RESOLVERS, limits);
  for (const time of renewals) capture.renew(EPOCH + time);
  capture.push(pcap);
  return { bytes: capture.bytes(), gaps: capture.gaps.get('looping') };
}
const toRoot = (count, time) => Array(count).fill({ ...packet('172.20.0.3', '198.41.0.4', 'work.'), time });
const fromClient = (time) => ({ ...packet('172.20.0.1', '172.20.0.3', 'test.'), time });

test("work that the client's queries cause is kept whole, up to the limit for the cell", () => {
  const pcap = buildPcap(
    Array.from({ length: 200 }, (_, time) => [fromClient(time), ...toRoot(10, time)]).flat(),
  );
  expect(filter(pcap)).toEqual({ bytes: pcap, gaps: undefined });
  expect(filter(pcap, { ...SMALL, total: 50_000 }).gaps).toHaveLength(1);
});

test('each step that loses packets has a gap of its own, and a quiet one between them has none', () => {
  const pcap = buildPcap([...toRoot(99, 1), ...toRoot(1, 2), ...toRoot(5, 11), ...toRoot(99, 21)]);
  const { gaps } = filter(pcap, SMALL, [10, 20]);
  expect(gaps.map((gap) => gap.map((time) => Math.round(time - EPOCH)))).toEqual([
    [1, 2],
    [21, 21],
  ]);
});

test.each([
  ['172.20.0.1', '172.20.0.3', 9, 1],
  ['fd00::20:0:1', 'fd00::20:0:3', 6, 58],
])("ICMP errors from %s, the client's address, count toward the limit", (from, to, field, protocol) => {
  const pcap = buildPcap(Array(500).fill(packet(from, to, 'x.')));
  expect(filter(pcap).bytes).toEqual(pcap);
  // Each record has a header of 16 bytes, and then 14 of Ethernet.
  for (let at = 24; at < pcap.length; at += 16 + pcap.readUInt32LE(at + 8)) pcap[at + 30 + field] = protocol;
  expect(filter(pcap).bytes.length).toBeLessThan(4000);
});
