import { describe, expect, it } from 'vitest';
import { EPOCH } from '../../../analysis/capture/build.fixture.ts';
import {
  ask,
  CLIENT,
  GLUE,
  HELPER,
  makeFolder,
  NEW,
  NS,
  OLD,
  prime,
  RESOLVER,
  TESTS,
  test,
} from '../../../analysis/results/folder.fixture.ts';
import { loadResults } from '../../../analysis/results/load.ts';
import { FALSE_FAILURE_RATE, oddsOfFavourite, oddsOfReachingOnly } from './chance.ts';
import { CHECKS } from './checks.ts';
import { MAX_PORT_REPEATS, MIN_PORT_SPAN, MIN_STARTS } from './queries.ts';
import { COLD_STARTS, MIN_TRIES } from './sample-sizes.fixture.ts';
import { isFatal, scoreRuns } from './scores.ts';

const LETTERS = [...'abcdefghijklm'];
const hinted = (index) => (index === 0 ? OLD : `192.0.2.${index}`);
const letters = Object.fromEntries(
  LETTERS.map((letter, index) => [letter, { real: [hinted(index)], alternative: index === 0 ? [NEW] : [] }]),
);
const addresses = { client: [CLIENT], helper: [HELPER], letters };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const WHOLE = { answers: NS, additionals: GLUE };

async function score(id, messages, { details, ...more } = {}) {
  const check = CHECKS.find((entry) => entry.id === id);
  const cell = { experiment: 'check', case: check.case, addresses, runs: { 'custom-1': messages }, ...more };
  const { runs } = await loadResults([makeFolder({ ...cell, details: { queries: 0, ...details } })]);
  return scoreRuns(runs, [check])[0].scores[0];
}

const portsScore = (ports) =>
  score(
    'random-port',
    ports.flatMap((port, index) => prime(undefined, { port, time: index + 0.5 })),
    { details: { restarts: ports.slice(1).map((_, index) => EPOCH + index + 1) } },
  );

describe('checks of chance', () => {
  const SPREAD = [3000, 61000, 12000, 45000, 9000, 33000, 27000];

  it.each([
    ['scattered ports', SPREAD, 'pass'],
    ['a fixed port', SPREAD.map(() => 5353), 'fail'],
    ['neighbouring ports', SPREAD.map((_, index) => 40000 + 7 * index), 'fail'],
    ['two ports in turn', SPREAD.map((_, index) => SPREAD[index % 2]), 'fail'],
    ['too few starts', [5353, 5353, 5353], 'not applicable'],
  ])('judge %s', async (_, ports, result) => {
    expect((await portsScore(ports)).result).toBe(result);
  });

  const inTurn = (count, starts = COLD_STARTS) => times(starts, (index) => index % count);
  it.each([
    ['six letters of 13', inTurn(6), true, 'pass'],
    ['five letters of 13', inTurn(5), true, 'fail'],
    ['every letter, but mostly one', [...inTurn(13, 13), ...inTurn(1, 15)], true, 'fail'],
    ['three letters of unknown hints', inTurn(3), false, 'pass'],
    ['two letters of unknown hints', inTurn(2), false, 'fail'],
    ['two letters of unknown hints in few starts', inTurn(2, 10), false, 'not applicable'],
    ['one letter of 13 in few starts', inTurn(1, 7), true, 'fail'],
  ])('judge a target among %s', async (_, picks, known, result) => {
    const messages = picks.flatMap((pick, index) =>
      ask(hinted(pick), '.', 'NS', WHOLE, { time: index + 0.5 }),
    );
    const restarts = picks.slice(1).map((_, index) => EPOCH + index + 1);
    const details = { restarts, withoutHintsFile: known ? [] : ['custom-1'] };
    expect((await score('random-target', messages, { details })).result).toBe(result);
  });

  it('rest on bounds that are never below the true odds', () => {
    const [choices, picks] = [4, 7];
    const outcomes = times(choices ** picks, (code) => code.toString(choices).padStart(picks, '0'));
    const counts = outcomes.map((digits) => times(choices, (one) => digits.split(one).length - 1));
    const share = (holds) => counts.filter(holds).length / counts.length;
    for (const n of [1, 2, 3, 4]) {
      const reachedOnly = share((each) => each.filter(Boolean).length <= n);
      expect(oddsOfReachingOnly(n, choices, picks)).toBeGreaterThanOrEqual(reachedOnly);
      const favoured = share((each) => Math.max(...each) >= n + 3);
      expect(oddsOfFavourite(n + 3, choices, picks)).toBeGreaterThanOrEqual(favoured);
    }
  });

  it('fail a sound resolver less than once in a million runs', () => {
    const [ports, pairsOfStarts] = [16384, (COLD_STARTS * (COLD_STARTS - 1)) / 2];
    const narrow = MIN_STARTS * (MIN_PORT_SPAN / ports) ** (MIN_STARTS - 1);
    const repeats = (pairsOfStarts / ports) ** (MAX_PORT_REPEATS + 1);
    expect(narrow + repeats).toBeLessThan(FALSE_FAILURE_RATE);
    expect(oddsOfReachingOnly(7, 8, MIN_TRIES)).toBeLessThan(FALSE_FAILURE_RATE);
  });

  it.each([
    ['each hinted address', inTurn(4, 4), 'pass'],
    ['one hinted address often', inTurn(1, 12), 'fail'],
    ['one hinted address a few times', inTurn(1, 10), 'not applicable'],
  ])('judge tries at %s', async (_, picks, result) => {
    const messages = picks.flatMap((pick) => ask(hinted(pick), '.', 'NS', null));
    expect((await score('every-hint', messages, { details: { hints: times(4, hinted) } })).result).toBe(
      result,
    );
  });
});

it.each([
  ['learned addresses before expiry', NEW, 8, 'pass'],
  ['its hints before expiry', OLD, 8, 'fail'],
  ['its hints on expiry, counted in whole seconds', OLD, 9.1, 'not applicable'],
])('judges a refresh at %s', async (_, address, time, result) => {
  const reply = { answers: NS.map((record) => ({ ...record, ttl: 10 })), additionals: GLUE };
  const messages = [...prime(reply), ...ask(address, '.', 'NS', reply, { time })];
  expect((await score('refresh-at-learned', messages)).result).toBe(result);
});

it('does not take a query that a client asked for as priming', async () => {
  const reply = { answers: NS.map((record) => ({ ...record, ttl: 10 })), additionals: GLUE };
  const messages = [
    ...ask(RESOLVER, '.', 'NS', reply, { from: CLIENT, time: 1 }),
    ...[1.1, 8].flatMap((time) => ask(NEW, '.', 'NS', reply, { time })),
  ];
  expect((await score('refresh-at-learned', messages, { details: { queries: 1 } })).reason).toContain(
    'no priming',
  );
});

it('does not fail a resolver that was still going through its hints when the run ended', async () => {
  const messages = times(60, (index) =>
    ask(hinted(Math.floor(index / 25)), '.', 'NS', null, { time: index / 5 }),
  ).flat();
  expect((await score('every-hint', messages, { details: { hints: times(4, hinted) } })).reason).toContain(
    'still moving on',
  );
});

const NA = 'not applicable';

// Each try is a letter's number and a time. The client asks at 1 s.
it.each([
  ['a prompt retry', '0@2 1@2.4', 'servfail', 'pass', 'pass'],
  ['a retry after a minute', '0@2 1@62', 'servfail', 'pass', 'fail'],
  ['two queries at once', '0@2 1@2.01', 'servfail', 'fail', 'fail'],
  ['two queries at once, twice', '0@2 1@2.01 1@3 0@3.01', 'servfail', 'fail', 'fail'],
  ['two queries at once, and a retry', '0@2 1@2.01 2@3', 'servfail', 'pass', 'pass'],
  ["one query at the start and one for the client's", '0@0.5 1@1.01', 'servfail', 'fail', 'fail'],
  ['a resolver that may still be waiting', '0@2 0@30', 'silence', NA, 'fail'],
  ['four tries at one address', '0@2 0@3 0@4 0@5', 'silence', 'fail', 'fail'],
  ['a first try just before the end', '0@60', 'servfail', NA, NA],
])('judges %s at a silent root', async (_, tries, answer, elsewhere, soon) => {
  const work = tries.split(' ').flatMap((text) => {
    const [letter, time] = text.split('@').map(Number);
    return ask(hinted(letter), '.', 'NS', null, { time });
  });
  const [query, ...rest] = test(0, work, answer, { time: 64 });
  const run = async (id) =>
    (await score(id, [{ ...query, time: 1 }, ...rest], { details: { queries: 1, watch: 65 } })).result;
  expect([await run('retry-elsewhere'), await run('retry-soon')]).toEqual([elsewhere, soon]);
});

it.each([
  ['before each expiry', [7, 14, 21], 26, 'pass'],
  ['just after each expiry', [12, 24], 26, 'pass'],
  ['after a minute, as BIND 9.20 does', [61], 73, 'pass'],
  ['after 65 s', [65], 73, 'fail'],
  ['once', [7], 73, 'fail'],
  ['never', [], 73, 'fail'],
  ['never, in less than a minute', [], 26, NA],
  ['never, in too short a run', [], 12, NA],
])('judges a resolver that primes again %s', async (_, again, seconds, result) => {
  const reply = { answers: NS.map((record) => ({ ...record, ttl: 10 })), additionals: GLUE };
  const messages = [
    ...[0, ...again].flatMap((time) => prime(reply, { time })),
    ...times(seconds, (time) => ask(NEW, `probe-${time}.`, 'A', {}, { time: time + 0.5 })).flat(),
  ].sort((a, b) => a.time - b.time);
  expect((await score('primes-on-expiry', messages)).result).toBe(result);
});

it.each([
  ['twice later', [5, 6], 'pass'],
  ['three times later', [5, 6, 7], 'fail'],
  ['8 times as it starts', times(8, () => 1), 'pass'],
  ['9 times as it starts', times(9, () => 1), 'fail'],
])('judges a resolver that, without glue, primes %s', async (_, again, result) => {
  const [query] = test(0, [], 'silence');
  const messages = [
    ...[0, ...again].flatMap((time) => prime({ answers: NS }, { time })),
    { ...query, time: 9 },
  ];
  expect((await score('loop-no-glue', messages, { details: { queries: 1 } })).result).toBe(result);
});

it.each([
  ['no address', [], 'fail', 'fetched 0 of them: it asked for none'],
  ['one address', ['A'], 'fail', 'fetched 1 of them, but not a.root-servers. AAAA'],
  ['both addresses', ['A', 'AAAA'], 'pass', 'fetched 2 of them'],
])('judges a resolver that fetches %s of two', async (_, types, result, reason) => {
  const data = { A: NEW, AAAA: '2a04:b907::101' };
  const { name } = GLUE[0];
  const direct = types.flatMap((type) =>
    ask(OLD, name, type, { answers: [{ name, type, data: data[type] }] }),
  );
  const found = await score('missing-addresses', [...prime({ answers: NS }), ...direct]);
  expect(found).toMatchObject({ result, reason: expect.stringContaining(reason) });
});

it.each([
  ['at once', 0, 'pass'],
  ['halfway through the probes', 20, 'pass'],
  ['during the last probes', 35, NA],
])('judges the learning of a resolver that primes %s', async (_, primed, result) => {
  const probe = (time) => {
    const name = `probe-${time}.`;
    const reply = { answers: [{ name, type: 'A', data: TESTS[0].answer }] };
    const [query, response] = ask(RESOLVER, name, 'A', reply, { time, port: 5000 + time });
    const work = ask(time > primed ? NEW : OLD, name, 'A', reply, { time });
    return [{ ...query, from: CLIENT }, ...work, { ...response, to: CLIENT }];
  };
  const messages = [...times(40, probe).flat(), ...prime(WHOLE, { time: primed + 0.1 })];
  messages.sort((a, b) => a.time - b.time);
  expect((await score('learns-over-builtin', messages, { details: { queries: 40 } })).result).toBe(result);
});

it('finds a priming loop in a partial capture, and judges nothing else by it', async () => {
  const loop = times(20, (index) => prime({ answers: NS }, { time: index / 100 })).flat();
  const run = (id) => score(id, loop, { resolver: { captureLimited: true } });
  expect([(await run('loop-no-glue')).result, (await run('missing-addresses')).result]).toEqual(['fail', NA]);
});

it.each([
  ['a lost test query', 'primes', { details: { queries: 2 } }, 'holds 0 of the 2 test queries'],
  ['a partial capture', 'primes', { resolver: { captureLimited: true } }, 'size limit'],
  ['a broken lab', 'primes', { error: 'nsd died' }, 'nsd died'],
  ['a root that did not truncate', 'tcp-fallback', {}, 'no priming response was truncated'],
  [
    'a response that was not large',
    'edns-handled',
    { details: { restarts: [EPOCH + 9] } },
    'did not fill 1024',
  ],
  ['unknown hints', 'every-hint', {}, 'hints file held'],
  ['unknown restarts', 'random-target', {}, 'were restarted'],
  ['a missing control', 'fewer-names', { details: { restarts: [] } }, 'second start'],
])('takes %s for a lab error, which is always fatal', async (_, id, cell, reason) => {
  const found = await score(id, prime(), cell);
  expect(found).toMatchObject({ result: 'error', reason: expect.stringContaining(reason) });
  expect(isFatal(found, false)).toBe(true);
});
