import { expect, it } from 'vitest';
import { ask, makeFolder, NEW, RUNS, repeatsOf } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { judgeAll } from './judge.ts';
import { compare } from './pairs.ts';

const load = async (...cells) => (await loadResults([makeFolder(...cells)])).runs;
const changes = ({ matches }) => matches.map(({ change }) => change);
const judge = async (before, after) =>
  changes(compare(await load(...repeatsOf(before)), await load(...repeatsOf(after)), []));

it.each([
  ['worse', { green: 1 }, { orange: 1 }],
  ['worse', { orange: 1 }, { yellow: 1 }],
  ['worse', { orange: 1 }, { recovered: 1 }],
  ['worse', { recovered: 1 }, { yellow: 1 }],
  ['worse', { yellow: 1 }, { red: 1 }],
  ['better', { yellow: 1 }, { orange: 1 }],
  ['better', { red: 1 }, { recovered: 1 }],
  ['same', { red: 1 }, { red: 1 }],
  ['lab error', { green: 1 }, { lost: 1 }],
  ['worse', { green: 16 }, { green: 11, red: 5 }],
  ['worse', { green: 14, red: 2 }, { green: 2, red: 14 }],
  ['worse', { orange: 16 }, { green: 8, recovered: 8 }],
  ['better', { green: 8, red: 8 }, { green: 16 }],
  ['different', { orange: 16 }, { green: 15, red: 1 }],
  ['within chance', { green: 16 }, { green: 15, red: 1 }],
  ['within chance', { green: 9, red: 7 }, { green: 7, red: 9 }],
  ['within chance', { green: 3 }, { green: 1, red: 2 }],
  ['within chance', { green: 2 }, { red: 2 }],
  ['within chance', { green: 1 }, { red: 6 }],
  ['worse', { green: 1 }, { red: 7 }],
  ['worse', { green: 3 }, { red: 3 }],
  ['within chance', { green: 1 }, { green: 7, red: 9 }],
  ['within chance', { green: 12, red: 4 }, { red: 1 }],
  ['worse', { green: 1 }, { red: 16 }],
  ['same', { green: 1 }, { green: 15, lost: 1 }],
])('finds "%s" from %j to %j', async (change, before, after) => {
  expect(await judge(before, after)).toEqual([change]);
});

it('takes no count for a change', async () => {
  const run = [...RUNS.green, ...ask(NEW, 'a.root-servers.', 'A', {}, { tcp: true })];
  expect(changes(compare(await load({}), await load({ runs: { 'unbound-1.17.1': run } }), []))).toEqual([
    'same',
  ]);
});

it('seldom raises a false alarm among many flaky combinations, and still finds a real change', async () => {
  const [green, red] = await load(...repeatsOf({ green: 1, red: 1 }));
  let seed = 1;
  const random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
  const draw = (rate) => Array.from({ length: 16 }, () => (random() < rate ? red : green));
  const flaky = () => Array.from({ length: 30 }, () => [draw(0.25), draw(0.25)]);
  const alarms = Array.from({ length: 100 }, () => judgeAll(flaky())).filter((diff) =>
    diff.some(({ change }) => change === 'worse' || change === 'better'),
  );
  expect(alarms.length).toBeLessThanOrEqual(5);
  expect(judgeAll([[draw(0), draw(0.9)], ...flaky()])[0]).toEqual({ change: 'worse', unproven: false });
});

it('does not take the probes that only one side has for a change', async () => {
  const before = await load({ runs: { 'r-1': 'orange' } });
  const probed = (learnedShare) =>
    before.map((run) => ({ ...run, row: { ...run.row, learnedShare, laterPrimingQueries: 0 } }));
  expect(changes(compare(probed(0.6), before, []))).toEqual(['same']);
  expect(changes(compare(probed(0.6), probed(0), []))).toEqual(['worse']);
});

it('compares across back ends, but never across conditions', async () => {
  const red = { runs: { 'unbound-1.17.1': 'red' } };
  const before = await load({});
  expect(changes(compare(before, await load({ backend: 'vagrant', ...red }), []))).toEqual(['worse']);
  expect(changes(compare(before, await load({ wait: 1, ...red }, {}), []))).toEqual(['same']);
  expect(compare(before, await load({ conditions: { tcp: 'blocked' }, ...red }), [])).toMatchObject({
    matches: [],
    onlyBefore: [{}],
    onlyAfter: [{}],
  });
});

it('takes the newest of two builds with one id', async () => {
  const rebuilt = {
    resolver: { fingerprint: 'f2' },
    finished: '2026-02-01T00:00:00Z',
    runs: { 'unbound-1.17.1': 'red' },
  };
  expect(changes(compare(await load({}), await load({}, rebuilt), []))).toEqual(['worse']);
});

const runs = await load(
  { runs: { 'r-1.0': 'green', 'r-2.0': 'red' } },
  { server: 'k-next', runs: { 'r-1.0': 'green', 'r-2.0': 'green' } },
);

it.each([
  ['r-1*=R-2.0', ['worse', 'same']],
  ['k-bind=k-next', ['same', 'better']],
])('compares the pair %s', (pair, expected) => {
  expect(changes(compare(runs, runs, [pair]))).toEqual(expected);
});

it.each([
  ['r-*=r-2.0', 'fits r-1.0, r-2.0'],
  ['r-1.0=k-next', 'Choose from r-1.0, r-2.0.'],
  ['r-1.0', 'expected OLD=NEW'],
])('refuses the pair %s', (pair, message) => {
  expect(() => compare(runs, runs, [pair])).toThrow(message);
});

it('compares two cases of one experiment, step by step', async () => {
  const id = 'r-1';
  const steps = [
    { variant: 'both', asks: { count: 2, timeout: 12 }, expect: { [id]: { rcode: ['NOERROR'] } } },
  ];
  const details = { title: 'TTLs', steps, times: [0, 2 ** 32] };
  const cell = (name, run) => ({ experiment: 'ttl', case: name, details, runs: { [id]: run } });
  const runs = await load(cell('today', 'green'), cell('short', 'red'));
  expect(changes(compare(runs, runs, ['today=sh*']))).toEqual(['worse']);
  expect(changes(compare(runs, runs, []))).toEqual(['same', 'same']);
  expect(() => compare(runs, runs, ['today=long'])).toThrow('Choose from short, today.');
});
