import { describe, expect, it } from 'vitest';
import { EPOCH } from '../capture/build.fixture.ts';
import { ask, GLUE, makeFolder, NEW, NS, OLD, prime, test } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { CHECKS } from './checks.ts';
import { MAX_PORT_REPEATS, MIN_PORT_SPAN, MIN_STARTS } from './queries.ts';
import { MIN_TRIES } from './reach.ts';
import { isFatal, scoreRuns } from './scores.ts';

async function score(id, messages, { details, ...more } = {}) {
  const check = CHECKS.find((entry) => entry.id === id);
  const cell = { experiment: 'check', case: check.case, runs: { 'custom-1': messages }, ...more };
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

  it('fail a sound resolver less than once in a million runs', () => {
    const [ports, letters, addresses, pairsOfStarts] = [16384, 13, 8, 45];
    const narrow = MIN_STARTS * (MIN_PORT_SPAN / ports) ** (MIN_STARTS - 1);
    const repeats = (pairsOfStarts / ports) ** (MAX_PORT_REPEATS + 1);
    expect(narrow + repeats).toBeLessThan(1e-6);
    expect(letters ** (1 - MIN_STARTS)).toBeLessThan(1e-6);
    expect(addresses * (1 - 1 / addresses) ** MIN_TRIES).toBeLessThan(1e-6);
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

it('does not fail a MUST when the run ended too soon after the first try', async () => {
  const run = (time) =>
    score('retry-elsewhere', test(0, prime(null, { time }), 'silence'), { details: { queries: 1 } });
  expect((await run(1)).result).toBe('fail');
  expect((await run(11)).result).toBe('not applicable');
});

it.each([
  ['a lost test query', 'primes', { details: { queries: 2 } }, 'holds 0 of the 2 test queries'],
  ['a partial capture', 'primes', { resolver: { captureLimited: true } }, 'size limit'],
  ['a broken lab', 'primes', { error: 'nsd died' }, 'nsd died'],
  ['a root that did not truncate', 'tcp-fallback', {}, 'no priming response was truncated'],
  ['unknown restarts', 'random-target', {}, 'were restarted'],
  ['a missing control', 'fewer-names', { details: { restarts: [] } }, 'second start'],
])('takes %s for a lab error, which is always fatal', async (_, id, cell, reason) => {
  const found = await score(id, prime(), cell);
  expect(found).toMatchObject({ result: 'error', reason: expect.stringContaining(reason) });
  expect(isFatal(found, false)).toBe(true);
});
