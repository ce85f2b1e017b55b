import { describe, expect, test } from 'vitest';
import {
  ACK,
  FIN,
  ip,
  join,
  pcap,
  prefixed,
  query,
  RESET,
  response,
  SYN,
  TCP,
  tcp,
  UDP,
  udp,
} from './build.fixture.ts';
import { COOKED } from './formats.fixture.ts';
import { parseCapture } from './read.ts';

const [CLIENT, SERVER] = ['192.0.2.1', '192.0.2.53'];
const read = (frames, options) => parseCapture(pcap(frames, { linkType: 101, ...options }));
const names = ({ messages }) => messages.map(({ name }) => name);
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

describe('TCP', () => {
  const [one, two, three] = ['one', 'two', 'six'].map((name) => prefixed(query(name, 'A')));
  const size = one.length;
  const send = (sequence, payload, flags = ACK, port = 4000) =>
    ip(CLIENT, SERVER, TCP, tcp(port, 53, sequence, flags, payload));
  const syn = (sequence = 0, payload = []) => send(sequence, payload, SYN);

  test('Fast Open data counts once, though it is sent again', () => {
    expect(names(read([syn(0, one), send(1, one), send(1 + size, two)]))).toEqual(['one.', 'two.']);
  });

  test('both directions share a number, and new use of the ports gets another', () => {
    const answer = ip(SERVER, CLIENT, TCP, tcp(53, 4000, 900, ACK, prefixed(response('one', 'A'))));
    const { messages } = read([
      syn(),
      syn(),
      send(1, one),
      answer,
      syn(5),
      send(6, two),
      send(1, three, ACK, 4001),
    ]);
    expect(messages.map(({ connection }) => connection)).toEqual([1, 1, 2, 3]);
  });

  test('SYN and reset are events, and what a reset carries is no data', () => {
    const { events, messages } = read([syn(), send(1, one, RESET)]);
    expect([events.map(({ kind }) => kind), messages]).toEqual([['tcp-syn', 'tcp-reset'], []]);
  });

  test("a connection that ends inside a message's header leaves skipped bytes, and no damaged message", () => {
    const capture = read([syn(), send(1, join(one, two.subarray(0, 8)))]);
    expect(names(capture)).toEqual(['one.']);
    expect(capture.warnings).toEqual(['TCP bytes skipped because they belong to no readable message: 6.']);
  });

  test('a capture that starts inside a message finds the next one', () => {
    const capture = read([send(5, join(one.subarray(5), two)), send(2 * size, three)]);
    expect(names(capture).sort()).toEqual(['six.', 'two.']);
    expect(capture.warnings).toEqual([
      `TCP bytes skipped because they belong to no readable message: ${size - 5}.`,
    ]);
  });

  test('a malformed message that fills its segment is found without a handshake', () => {
    const broken = query('one', 'A').fill(9, 7, 8);
    expect(read([send(1, prefixed(broken))]).messages).toMatchObject([{ name: 'one.', malformed: true }]);
  });

  test('a lost segment costs only its own message', () => {
    expect(names(read([syn(), send(1, one), send(1 + 2 * size, three)]))).toEqual(['one.', 'six.']);
  });

  test.each([
    ['in the middle', [syn(), send(1, one), send(1 + 2 * size, three)], size],
    ['at the start', [syn(), send(1 + size, two)], size],
    ['at the end', [syn(), send(1, one), send(1 + 2 * size, [], FIN | ACK)], size],
    ['with all the data', [syn(), send(1 + size, [], FIN | ACK)], size],
    ['in more gaps than are kept', many(1100, (index) => send(2 * size * index, one)), 1099 * size],
  ])('bytes that were lost %s are counted', (_where, frames, lost) => {
    expect(read(frames).warnings).toEqual([`TCP bytes that were sent but never captured: ${lost}.`]);
  });

  test('a close, a stray FIN and a reset are no loss', () => {
    const [fin, stray] = [send(1 + size, [], FIN | ACK), send(77, [], FIN | ACK, 4001)];
    const frames = [
      syn(),
      send(1, one),
      fin,
      fin,
      send(2 + size, []),
      send(9999, [], RESET | FIN),
      stray,
      send(1, two, ACK, 4002),
    ];
    expect(read(frames)).toMatchObject({ messages: [{ connection: 1 }, { connection: 2 }], warnings: [] });
  });

  test('a message that waited behind a hole keeps the time of its own segment', () => {
    const frames = [syn(), send(1 + size, two), { bytes: send(1 + 2 * size, three), time: 50 }];
    const [first, second] = read(frames).messages;
    expect(second.time - first.time).toBeCloseTo(49.999);
  });

  test('a message that never ends is cut short, with the size that its prefix gave', () => {
    const { messages, warnings } = read([syn(), send(1, one.subarray(0, -1))]);
    expect(messages).toMatchObject([{ name: 'one.', size: size - 2 }]);
    expect(warnings).toEqual(['Messages that the capture cut short: 1.']);
  });

  test.each([[[syn()]], [[]]])('segments cut by the snap length each give their message', (handshake) => {
    const frames = [...handshake, send(1, one), send(1, one), send(1 + size, two)];
    expect(read(frames, { snapLength: 40 + size - 2 }).messages).toMatchObject([
      { name: 'one.', size: size - 2 },
      { name: 'two.', size: size - 2 },
    ]);
  });

  test('a stream does not wait for a hole without end', () => {
    const behindHole = many(1100, (index) => send(1 + size * 2 * (index + 1), join([0xff], two)));
    const { messages } = read(
      [syn(), ...behindHole, send(1, one, ACK, 4001)].map((bytes) => ({ bytes, time: 0 })),
    );
    expect(messages).toHaveLength(1101);
    expect(messages[0].name).toBe('two.');
  });

  test('a long message may come a byte at a time', () => {
    const long = prefixed(join(query('long', 'A'), Buffer.alloc(3000)));
    const { messages } = read([syn(), ...many(long.length, (index) => send(1 + index, [long[index]]))]);
    expect(messages.map(({ wire }) => wire.length)).toEqual([long.length - 2]);
  });

  test('a hole that many messages have passed can still be filled', () => {
    const later = many(300, (index) => send(1 + size * (index + 1), two));
    expect(names(read([syn(), ...later, send(1, one)]))).toEqual([...Array(300).fill('two.'), 'one.']);
  });

  test('a full table gives up its oldest connections', () => {
    const others = many(20_000, (index) => send(0, [], SYN, 5000 + index));
    const { messages } = read([syn(), send(1, one.subarray(0, -1)), ...others, send(size, one.subarray(-1))]);
    expect(messages.map(({ wire }) => wire.length)).toEqual([size - 3]);
  });
});

describe('fragments', () => {
  const datagram = udp(
    53,
    4000,
    response('example', 'TXT', { answers: [{ name: 'example', type: 'TXT', data: 'x'.repeat(99) }] }),
  );
  const part = (offset, end, id = 1, payload = datagram) =>
    ip(SERVER, CLIENT, UDP, payload.subarray(offset, end), {
      fragment: { id, offset, more: end !== undefined },
    });

  test.each([[part(0, 64)], [part(64)]])('a packet that lacks one is an event, not a message', (fragment) => {
    expect(read([fragment])).toMatchObject({
      messages: [],
      events: [{ kind: 'lost-fragments', source: SERVER, destination: CLIENT }],
      warnings: ['Fragmented packets that were never completed: 1.'],
    });
  });

  test("other protocols' lost fragments are no warning", () => {
    expect(read([part(0, 64, 1, udp(500, 500, datagram))])).toEqual({
      messages: [],
      events: [],
      warnings: [],
    });
  });

  test('those cut by the snap length still give the size', () => {
    const { messages } = read([part(0, 64), part(64)], { snapLength: 60 });
    expect(messages).toMatchObject([{ name: 'example.', size: datagram.length - 8, fragments: 2 }]);
  });

  test('an old one is not joined to a new packet with the same id', () => {
    expect(read([part(0, 64), { bytes: part(64), time: 100 }]).messages).toEqual([]);
  });

  test('a full table gives up its oldest packets', () => {
    const others = many(20_000, (index) => part(0, 64, 2 + index));
    expect(read([part(0, 64), ...others, part(64)]).messages).toEqual([]);
  });

  test('none reaches past the largest IP packet', () => {
    const huge = join(datagram, Buffer.alloc(66_000));
    expect(read([part(0, 60_000, 1, huge), part(60_000, undefined, 1, huge)]).messages).toEqual([]);
  });

  test('the copies of a forwarded packet are joined each by itself', () => {
    const { link, linkType } = COOKED[1];
    const frames = [part(0, 64), part(64)].flatMap((packet) => [
      link(packet),
      link(packet, { outgoing: true }),
    ]);
    expect(read(frames, { linkType })).toMatchObject({
      messages: [{ fragments: 2 }, { fragments: 2 }],
      events: [],
    });
  });

  test('each fragment twice on one link gives the message and no loss', () => {
    expect(read([part(0, 64), part(0, 64), part(64), part(64)])).toMatchObject({
      messages: [{ fragments: 2 }],
      events: [],
      warnings: [],
    });
  });
});
