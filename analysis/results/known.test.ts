import { expect, test } from 'vitest';
import { applyKnown, markKnown } from './known.ts';

const run = (resolver, result, more = {}) => ({
  family: resolver.split('-')[0],
  place: { resolver },
  row: { resolver, variant: 'after', result, ...more },
});
const ENTRY = { resolver: 'bind', variant: 'after', reason: 'bug 1' };
const judge = (runs, entry = {}) =>
  applyKnown(markKnown(runs, [{ ...ENTRY, ...entry }])).map(({ row }) => row.result);

test('only the listed step of the listed resolver is excused', () => {
  const runs = [run('bind-9', 'fail'), run('bind-9', 'fail', { variant: 'other' }), run('unbound-1', 'fail')];
  expect(judge(runs)).toEqual(['not applicable', 'fail', 'fail']);
});

test('a resolver that now passes fails, even if another of the entry still has the fault', () => {
  expect(judge([run('bind-8', 'fail'), run('bind-9', 'pass')])).toEqual(['not applicable', 'fail']);
});

test('a fault that shows in only some repeats is still known', () => {
  expect(judge([run('bind-9', 'fail'), run('bind-9', 'pass')])).toEqual(['not applicable', 'pass']);
});

test('an entry with a case excuses no other case', () => {
  const runs = ['half', 'all'].map((name) => run('bind-9', 'fail', { case: name }));
  expect(judge(runs, { case: 'h*' })).toEqual(['not applicable', 'fail']);
});

test('a lab error or an observation is no pass', () => {
  expect(judge([run('bind-9', null), run('bind-8', 'observed')])).toEqual([null, 'observed']);
});
