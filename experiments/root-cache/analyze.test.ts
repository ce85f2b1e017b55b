import { describe, expect, test } from 'vitest';
import { LabFailure } from '../../analysis/analyzer.ts';
import { buildCapture, query, response } from '../../analysis/capture/build.fixture.ts';
import { CLIENT, makeCell, NEW, RESOLVER } from '../../analysis/results/folder.fixture.ts';
import { analyzer as rootCache } from './analyze.ts';

const [CACHE, WITNESS, NEIGHBOUR] = ['172.20.0.4', '172.20.0.5', '172.20.0.6'];
const ANSWERS = { steady: '10.0.0.1', old: '10.0.0.2', new: '10.0.0.3' };
const ROUNDS = 12;

const exchange = (from, to, time, name, type, reply = {}, took = 0.002) => [
  { from, to, time, dns: query(name, type) },
  ...(reply ? [{ from: to, to: from, time: time + took, dns: response(name, type, reply) }] : []),
];
const toRoot = (from, time, name, type = 'A') => exchange(from, NEW, time, name, type);
const address = (name, data) => ({ answers: [{ name, type: 'A', data }] });
const serialAt = (time, serial, host = WITNESS) =>
  exchange(host, NEW, time, '.', 'SOA', {
    answers: [{ name: '.', type: 'SOA', data: { mname: 'a', rname: 'b', serial } }],
  });

/** One round a second. The old operator answers before round `switchAt`. */
const workload = ({ switchAt = 9, missing = { flags: 3 } } = {}) =>
  Array.from({ length: ROUNDS }, (_, n) => [
    ...exchange(CLIENT, RESOLVER, n, `q${n}.steady.`, 'A', address(`q${n}.steady.`, ANSWERS.steady)),
    ...exchange(
      CLIENT,
      RESOLVER,
      n + 0.1,
      `q${n}.moving.`,
      'A',
      address(`q${n}.moving.`, n < switchAt ? ANSWERS.old : ANSWERS.new),
      0.004,
    ),
    ...exchange(CLIENT, RESOLVER, n + 0.2, `www.missing-${n}.`, 'A', missing, 0.03),
  ]).flat();

const CHANGES = [...serialAt(3.5, 2), ...serialAt(6.5, 3), ...serialAt(7, 3)];

/** Queries under a TLD from round `from` on. The old operator answers before round `switchAt`. */
const moves = (tld, switchAt, from = 4) =>
  Array.from({ length: ROUNDS - from }, (_, index) => from + index).flatMap((n) =>
    exchange(
      CLIENT,
      RESOLVER,
      n + 0.15,
      `q${n}.${tld}`,
      'A',
      address(`q${n}.${tld}`, n < switchAt ? ANSWERS.old : ANSWERS.new),
      0.04,
    ).map((packet) => ({ ...packet, port: 5000 + tld.charCodeAt(1) })),
  );

function read(packets, { local = false, details = true, staggered } = {}) {
  const { cell } = makeCell({ experiment: 'root-cache' });
  const [resolver] = cell.resolvers;
  cell.addresses.others = { witness: [WITNESS], cache: [CACHE] };
  if (details)
    cell.details = {
      ttl: 2,
      queries: 3 * ROUNDS,
      answers: ANSWERS,
      staggered,
      local: local ? { [resolver.id]: 'cache' } : {},
    };
  const capture = buildCapture(packets.toSorted((a, b) => a.time - b.time));
  const messages = capture.messages.filter(({ source, destination }) =>
    [source, destination].includes(RESOLVER),
  );
  const [{ fields, cause }] = rootCache.read({ cell, resolver, messages, events: [], capture });
  return { ...fields, cause, outcome: rootCache.outcome(fields), grade: rootCache.grade(fields) };
}

describe('the reading of root-cache', () => {
  test("plain caching: the resolver's own queries by phase, from the workload's start to its end", () => {
    const root = [
      ...[0.001, 2.001, 4.001, 8.001].flatMap((time) => toRoot(RESOLVER, time, 'steady.')),
      ...toRoot(RESOLVER, 0.21, 'missing-0.'),
      ...toRoot(RESOLVER, 0.11, 'moving.'),
      ...toRoot(RESOLVER, -1, '.', 'NS'),
      ...toRoot(RESOLVER, 20, 'steady.'),
      ...toRoot(NEIGHBOUR, 1, 'steady.'),
    ];
    expect(read([...workload(), ...CHANGES, ...root])).toEqual({
      ...{
        rootQueries: 6,
        steadyQueries: [2, 1, 1],
        missingQueries: 1,
        upkeepQueries: 0,
        fetches: 'repeatedly',
      },
      ...{ existingMs: 3, missingMs: 30, staleSeconds: 1.6, followed: true, failures: 0 },
      ...{ totalRootQueries: 6, meanStaleSeconds: null, maxStaleSeconds: null, noticeSeconds: null },
      ...{ cause: null, outcome: 'asks repeatedly', grade: 'good' },
    });
  });

  const upkeep = [
    ...toRoot(CACHE, -1, '.', 'AXFR'),
    ...toRoot(CACHE, 4, '.', 'SOA'),
    ...toRoot(CACHE, 4.1, '.', 'IXFR'),
  ];

  test("a cache's queries count for its resolver, and its upkeep apart", () => {
    const root = [...upkeep, ...toRoot(CACHE, 0.001, 'steady.'), ...toRoot(CACHE, 8, 'steady.')];
    expect(read([...workload(), ...CHANGES, ...root], { local: true })).toMatchObject({
      ...{
        rootQueries: 2,
        steadyQueries: [1, 0, 1],
        upkeepQueries: 2,
        totalRootQueries: 4,
        outcome: 'asks once',
      },
    });
    expect(read([...workload(), ...CHANGES, ...upkeep], { local: true }).outcome).toBe('asks never');
  });

  const staggered = ['one.', 'two.', 'three.'];

  test('old data is averaged over the staggered TLDs, which add nothing to the counts and times', () => {
    const more = [
      ...moves('one.', 7),
      ...moves('two.', 8),
      ...moves('three.', 11),
      ...toRoot(RESOLVER, 5, 'one.'),
    ];
    expect(read([...workload(), ...CHANGES, ...more], { staggered })).toMatchObject({
      ...{ staleSeconds: 1.6, meanStaleSeconds: 1.5, maxStaleSeconds: 3.7, followed: true },
      ...{ rootQueries: 0, totalRootQueries: 0, existingMs: 3, failures: 0 },
    });
  });

  test('one staggered TLD that stays with its old operator is enough not to have followed', () => {
    const more = [...moves('one.', 7), ...moves('two.', 99), ...moves('three.', 8)];
    expect(read([...workload(), ...CHANGES, ...more], { staggered })).toMatchObject({
      followed: false,
      cause: 'its last answer still came from the old operator',
    });
  });

  test('a cache has noticed the change when the root gives it the new serial', () => {
    const checks = [...serialAt(6, 2, CACHE), ...serialAt(8, 3, CACHE), ...serialAt(10, 3, CACHE)];
    expect(read([...workload(), ...CHANGES, ...checks], { local: true }).noticeSeconds).toBe(1.5);
  });

  test('old data from no time at all to the very end', () => {
    expect(read([...workload({ switchAt: 7 }), ...CHANGES]).staleSeconds).toBe(0);
    expect(read([...workload({ switchAt: 99 }), ...CHANGES])).toMatchObject({
      ...{ staleSeconds: 4.6, followed: false, grade: 'doubtful', outcome: 'asks never, stale' },
      cause: 'its last answer still came from the old operator',
    });
  });

  test.each([{ flags: 2 }, null])('SERVFAIL and silence are failures, and have no time', (missing) => {
    expect(read([...workload({ missing }), ...CHANGES])).toMatchObject({
      failures: ROUNDS,
      missingMs: null,
      grade: 'bad',
    });
  });

  const whole = [...workload(), ...CHANGES];
  test.each([
    ['holds 0 of', [], {}],
    ['holds 35 of', whole.slice(2), {}],
    ['does not describe', whole, { details: false }],
    ['serial 3', [...workload(), ...serialAt(3.5, 2)], {}],
    ['within a TTL', [...workload(), ...serialAt(3.5, 2), ...serialAt(10, 3)], {}],
    ['had not come to one.', [...whole, ...moves('one.', 0, 7)], { staggered }],
    ['fetching the root zone', whole, { local: true }],
    ['past cache', [...whole, ...upkeep, ...toRoot(RESOLVER, 1, 'steady.')], { local: true }],
  ])('a lab failure: %s', (text, packets, options) => {
    expect(() => read(packets, options)).toThrow(LabFailure);
    expect(() => read(packets, options)).toThrow(text);
  });
});
