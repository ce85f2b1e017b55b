import { describe, expect, test } from 'vitest';
import { LabFailure } from '../../analysis/analyzer.ts';
import { buildCapture, EPOCH, query, response } from '../../analysis/capture/build.fixture.ts';
import { ask, CLIENT, makeCell, NEW, RESOLVER, TRUNCATED } from '../../analysis/results/folder.fixture.ts';
import { analyzer as largeResponse } from './analyze.ts';

const SERVER = '185.49.142.52';
const NAME = 'target.padded.';
const A = { name: NAME, type: 'A', data: '185.49.142.30' };
const signature = (name, typeCovered) => ({
  name,
  type: 'RRSIG',
  data: { typeCovered, signersName: '.', signature: Buffer.alloc(1300) },
});
const WHOLE = { answers: [A, signature(NAME, 'A')] };
const SIZE = response(NAME, 'A', WHOLE).length;
const PROBE = { variant: 'large', test: 'example.', name: NAME, types: ['A'], servers: [SERVER], size: SIZE };

const RIGHT = { answers: [{ name: 'example.', type: 'A', data: '185.49.142.42' }] };
const SERVFAIL = { flags: 2 };
const around = (work, reply = RIGHT) => [
  { from: CLIENT, to: RESOLVER, dns: query('example.', 'A'), time: 0 },
  ...work,
  ...(reply ? [{ from: RESOLVER, to: CLIENT, dns: response('example.', 'A', reply), time: 2 }] : []),
];

function read(packets, { events = [], probes = [PROBE], fragments = 1, family } = {}) {
  const { cell } = makeCell({ experiment: 'large-response', details: { probes, family } });
  const messages = buildCapture(packets).messages.map((m) => (m.size > 1280 ? { ...m, fragments } : m));
  const timed = events.map(([kind, source, destination, time = 1]) => ({
    kind,
    source,
    destination,
    time: EPOCH + time,
  }));
  const [{ fields, cause }] = largeResponse.read({
    cell,
    resolver: cell.resolvers[0],
    messages,
    events: timed,
  });
  return { ...fields, cause, outcome: largeResponse.outcome(fields), grade: largeResponse.grade(fields) };
}

describe('the reading of large-response', () => {
  test('truncation, then TCP', () => {
    const work = [
      ...ask(SERVER, NAME, 'A', TRUNCATED),
      ...ask(SERVER, NAME, 'A', WHOLE, { tcp: true, size: 4096 }),
    ];
    expect(read(around(work))).toEqual({
      ...{ resolved: true, arrivedBy: 'tcp', responseSize: SIZE, ednsSizes: [1232], truncated: true },
      ...{ fragments: 'none', tcpFallback: 'answered', fetchMs: 3, answerMs: 2000 },
      ...{ askedOver: [4], arrivedOver: 4 },
      ...{ cause: null, outcome: 'TCP', grade: 'good' },
    });
  });

  test('one datagram, whole or in fragments', () => {
    const packets = around(ask(SERVER, NAME, 'A', WHOLE, { size: 4096 }));
    expect(read(packets)).toMatchObject({ outcome: 'UDP', fragments: 'none', tcpFallback: 'none' });
    expect(read(packets, { fragments: 2 })).toMatchObject({ outcome: 'fragments', fragments: 'arrived' });
  });

  test('lost fragments, a smaller EDNS size, and a SYN that leads nowhere', () => {
    const work = [
      ...ask(SERVER, NAME, 'A', null, { size: 4096 }),
      ...ask(SERVER, NAME, 'A', TRUNCATED, { size: 512 }),
    ];
    const events = [
      ['lost-fragments', SERVER, RESOLVER],
      ['tcp-syn', RESOLVER, SERVER],
    ];
    expect(read(around(work, SERVFAIL), { events })).toMatchObject({
      ...{ outcome: 'failed', grade: 'bad', ednsSizes: [4096, 512], fetchMs: null },
      cause: 'fragments were lost, UDP was truncated, TCP brought no answer; the client got SERVFAIL',
    });
  });

  test('an answer that is lost over IPv6 and arrives over IPv4 shows both', () => {
    const lost = { from: 'fd00::3', to: '2a04:b907::52', dns: query(NAME, 'A') };
    const probes = [{ ...PROBE, servers: [SERVER, lost.to] }];
    expect(read(around([lost, ...ask(SERVER, NAME, 'A', WHOLE)]), { probes })).toMatchObject({
      askedOver: [6, 4],
      arrivedOver: 4,
    });
    expect(read(around([lost], SERVFAIL), { probes, family: 6 })).toMatchObject({
      askedOver: [6],
      arrivedOver: null,
    });
  });

  test('events with other servers, or after the answer came, do not count', () => {
    const events = [
      ['tcp-syn', RESOLVER, NEW, 0.0015],
      ['lost-fragments', SERVER, RESOLVER, 1],
    ];
    expect(read(around(ask(SERVER, NAME, 'A', WHOLE)), { events })).toMatchObject({
      fragments: 'none',
      tcpFallback: 'none',
    });
  });

  test('an answer without its signatures is not the large one', () => {
    expect(read(around(ask(SERVER, NAME, 'A', { answers: [A] })))).toMatchObject({
      outcome: 'without it',
      grade: 'doubtful',
    });
  });

  test('the unsigned control needs no signatures', () => {
    const probes = [{ ...PROBE, size: undefined }];
    expect(read(around(ask(SERVER, NAME, 'A', { answers: [A] })), { probes }).outcome).toBe('UDP');
  });

  test('a failure is not blamed on the size if the answer came, or was never asked for', () => {
    expect(read(around(ask(SERVER, NAME, 'A', WHOLE), SERVFAIL)).cause).toMatch(/^the answer arrived/);
    expect(read(around([], null))).toMatchObject({
      answerMs: null,
      cause: expect.stringMatching(/never asked.*no response/),
    });
  });

  test("the client's second try counts, and is timed from its first", () => {
    const retry = around([]).map((packet) => ({ ...packet, port: 5001, time: packet.time + 6 }));
    expect(read([...around([], SERVFAIL), ...retry])).toMatchObject({ resolved: true, answerMs: 8000 });
  });

  test('the root keys count from any letter, and before the test query', () => {
    const key = { name: '.', type: 'DNSKEY', data: { flags: 257, algorithm: 8, key: Buffer.alloc(8) } };
    const packets = [...ask(NEW, '.', 'DNSKEY', { answers: [key, signature('.', 'DNSKEY')] }), ...around([])];
    expect(read(packets, { probes: [{ test: 'example.', name: '.', types: ['DNSKEY'] }] }).outcome).toBe(
      'UDP',
    );
  });

  test.each([
    ['no test query', [], {}],
    ['a query over the family that the case rules out', around(ask(SERVER, NAME, 'A', WHOLE)), { family: 6 }],
    ['no probes', around([]), { probes: [] }],
    [
      'an answer of another size',
      around(ask(SERVER, NAME, 'A', WHOLE)),
      { probes: [{ ...PROBE, size: SIZE + 1 }] },
    ],
  ])('%s is a lab failure', (_, packets, options) => {
    expect(() => read(packets, options)).toThrow(LabFailure);
  });
});
