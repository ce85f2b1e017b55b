import { expect, it } from 'vitest';
import { ask, makeFolder, NEW, RUNS } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { compare } from './pairs.ts';

const load = async (...cells) => (await loadResults([makeFolder(...cells)])).runs;
const repeats = (runs) =>
  load(
    ...runs.map((run, repeat) => ({ repeat, runs: { 'r-1': run ?? [] }, error: run ? undefined : 'died' })),
  );
const changes = ({ matches }) => matches.map(({ change }) => change);

it.each([
  ['worse', ['green'], ['yellow']],
  ['worse', ['yellow'], ['orange']],
  ['worse', ['green', 'green', 'green'], ['green', 'red', 'red']],
  ['better', ['red'], ['orange']],
  ['same', ['green'], [[...RUNS.green, ...ask(NEW, 'a.root-servers.', 'A', {}, { tcp: true })]]],
  ['now unstable', ['green'], ['green', 'green', 'red']],
  ['unstable in both', ['green', 'green', 'red'], ['green', 'red', 'red']],
  ['lab error', ['green'], [null]],
])('finds "%s" (%#)', async (change, before, after) => {
  expect(changes(compare(await repeats(before), await repeats(after), []))).toEqual([change]);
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
