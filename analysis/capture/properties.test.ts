import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonLine } from '../trace/json.ts';
import { plainLine } from '../trace/printer.ts';
import {
  ACK,
  ethernet,
  FIN,
  ip,
  join,
  opt,
  pcap,
  prefixed,
  query,
  response,
  SYN,
  TCP,
  tcp,
  UDP,
  udp,
} from './build.fixture.ts';
import { Container } from './container.ts';
import { pcapng } from './formats.fixture.ts';
import { parseCapture } from './read.ts';
import { readRecords } from './records.ts';
import { Tally } from './tally.ts';

const RUNS = { seed: 53, numRuns: 500 };
const HOSTS = [
  ['192.0.2.1', '192.0.2.53'],
  ['2001:db8::1', '2001:db8::53'],
];
const hosts = fc.constantFrom(...HOSTS);
const message = fc
  .tuple(fc.nat(0xffff), fc.stringMatching(/^[a-z]{1,12}$/), fc.nat(6))
  .map(([id, name, count]) => {
    const answers = Array(count).fill({ name, type: 'NS', data: `ns.${name}` });
    return count === 0
      ? query(name, 'NS', { id })
      : response(name, 'NS', { id, answers, additionals: [opt()] });
  });

/** Ranges that cover `length` bytes in steps of `unit`; with `more`, in any order, and with overlapping repeats. */
function cuttings(length, unit, more) {
  const point = fc.nat(Math.ceil(length / unit) - 1).map((index) => index * unit);
  return fc
    .tuple(fc.array(point, { maxLength: 25 }), fc.array(fc.tuple(point, point), { maxLength: more ? 4 : 0 }))
    .chain(([cuts, extra]) => {
      const starts = [...new Set([0, ...cuts])].sort((a, b) => a - b);
      const ranges = [
        ...starts.map((start, index) => [start, starts[index + 1] ?? length]),
        ...extra.filter(([start, end]) => start < end),
      ];
      return more ? fc.shuffledSubarray(ranges, { minLength: ranges.length }) : fc.constant(ranges);
    });
}

const streams = (disorder) =>
  fc.array(message, { minLength: 1, maxLength: 6 }).chain((messages) => {
    const stream = join(...messages.map(prefixed));
    const first = fc.oneof(
      fc.nat(2 ** 31),
      fc.nat(300).map((back) => 2 ** 32 - 1 - back),
    );
    return fc.record({
      messages: fc.constant(messages),
      stream: fc.constant(stream),
      ranges: cuttings(stream.length, 1, disorder),
      first,
      hosts,
    });
  });

function sendStream({ stream, ranges, first, hosts }, handshake) {
  const segments = ranges.map(([start, end]) =>
    tcp(4000, 53, first + 1 + start, ACK, stream.subarray(start, end)),
  );
  const all = handshake ? [tcp(4000, 53, first, SYN), ...segments] : segments;
  return all.map((segment) => ethernet(ip(...hosts, TCP, segment)));
}

const hex = (list) => list.map((bytes) => bytes.toString('hex'));
const wires = ({ messages }) => hex(messages.map(({ wire }) => wire));

test.each([
  ['in any order, after a handshake', true, true],
  ['in order, with no handshake', false, false],
  ['in any order, with no handshake', true, false],
])('any way of cutting a stream gives the same messages: %s', (_how, disorder, handshake) => {
  // With neither, a message is read as soon as it is whole, and may overtake an earlier one.
  const ordered = (list) => (disorder && !handshake ? list.sort() : list);
  const property = fc.property(streams(disorder), (sent) => {
    const capture = parseCapture(pcap(sendStream(sent, handshake)));
    expect(ordered(wires(capture))).toEqual(ordered(hex(sent.messages)));
    expect(capture.warnings).toEqual([]);
  });
  fc.assert(property, RUNS);
});

test('whichever segments are lost, their bytes are counted exactly', () => {
  const property = fc.property(streams(true), fc.array(fc.nat(30)), (sent, dropped) => {
    const { stream, first, hosts } = sent;
    const ranges = sent.ranges.filter((_range, index) => !dropped.includes(index));
    const fin = ethernet(ip(...hosts, TCP, tcp(4000, 53, first + 1 + stream.length, FIN | ACK)));
    const lost = stream.filter((_byte, at) => !ranges.some(([start, end]) => start <= at && at < end)).length;
    const { warnings } = parseCapture(pcap([...sendStream({ ...sent, ranges }, true), fin]));
    expect(Number(/never captured: (\d+)/.exec(warnings.join())?.[1] ?? 0)).toBe(lost);
  });
  fc.assert(property, RUNS);
});

function sendFragments(dns, ranges, hosts) {
  const datagram = udp(4000, 53, dns);
  return ranges.map(([offset, end]) =>
    ethernet(
      ip(...hosts, UDP, datagram.subarray(offset, end), {
        fragment: { id: 9, offset, more: end < datagram.length },
      }),
    ),
  );
}

test('any way of cutting a packet into fragments gives the same message', () => {
  const cut = message.chain((dns) => fc.tuple(fc.constant(dns), cuttings(8 + dns.length, 8, true), hosts));
  const property = fc.property(cut, (sent) => {
    expect(wires(parseCapture(pcap(sendFragments(...sent))))).toEqual(hex([sent[0]]));
  });
  fc.assert(property, RUNS);
});

const FRAMES = [
  ...fc.sample(streams(true), { seed: 1, numRuns: 2 }).flatMap((sent) => sendStream(sent, true)),
  ...fc.sample(message, { seed: 2, numRuns: 6 }).flatMap((dns, index) => {
    const end = 8 + dns.length;
    return sendFragments(
      dns,
      index < 2
        ? [
            [0, 16],
            [16, end],
          ]
        : [[0, end]],
      HOSTS[index % 2],
    );
  }),
];
const FILES = [
  pcap(FRAMES),
  pcapng(
    [{ linkType: 1 }],
    FRAMES.map((bytes) => ({ bytes })),
  ),
];

test('any way of cutting a file into chunks gives the same frames', () => {
  const cut = fc
    .constantFrom(...FILES)
    .chain((file) => fc.tuple(fc.constant(file), cuttings(file.length, 1, false)));
  const property = fc.property(cut, ([file, ranges]) => {
    const frames = [];
    const container = new Container(
      'It',
      ({ bytes, start, end }) => frames.push(bytes.subarray(start, end)),
      new Tally(),
    );
    for (const range of ranges) container.push(file.subarray(...range));
    expect(hex(frames)).toEqual(hex(FRAMES));
  });
  fc.assert(property, { ...RUNS, numRuns: 100 });
});

const blows = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 0xc0, 0xff, 12, 44))), {
  maxLength: 30,
  size: 'max',
});
function damage(bytes, list) {
  const copy = Buffer.from(bytes);
  for (const [at, value] of list) copy[at % copy.length] = value;
  return copy;
}

function expectSoundMessages({ messages }) {
  for (const found of messages) {
    readRecords(found);
    expect(plainLine(found)).toMatch(/^[ -~]+$/);
    const { wire, tap, hopLimit, time, ...fields } = found;
    const printed = { ...fields, time: expect.closeTo(time, 5), captured: wire.length };
    expect(JSON.parse(jsonLine(found))).toEqual(printed);
    expect(found.size).toBeGreaterThanOrEqual(wire.length);
  }
}

test('a damaged file is read or refused, and nothing else', () => {
  const property = fc.property(fc.constantFrom(...FILES), blows, fc.nat(200), (file, list, cut) => {
    try {
      expectSoundMessages(parseCapture(damage(file, list).subarray(0, file.length - cut)));
    } catch (error) {
      if (!error.badInput) throw error;
    }
  });
  fc.assert(property, RUNS);
});

test('damaged packets never stop the reader', () => {
  const last = ethernet(ip(...HOSTS[0], UDP, udp(4000, 53, query('last', 'A'))));
  const property = fc.property(blows, fc.integer({ min: 80, max: 400 }), (list, snapLength) => {
    const frames = FRAMES.map((frame, index) => damage(frame, list.slice(index % 30, (index % 30) + 2)));
    const capture = parseCapture(pcap([...frames, last], { snapLength }));
    expectSoundMessages(capture);
    expect(capture.messages.at(-1).name).toBe('last.');
  });
  fc.assert(property, RUNS);
});
