import { expect, test } from 'vitest';
import { applyTickChecks } from './tick-check.ts';

const ROW = {
  experiment: 'own',
  resolver: 'r',
  variant: 'step',
  status: 'ok',
  result: 'pass',
  rootQueries: 10,
};
const run = (row = {}) => ({ cell: { id: 'one' }, row: { ...ROW, ...row } });
const check = (row = {}, of = 'one') => ({ ...run(row), cell: { id: 'two', checksTicksOf: of } });

test.each([
  [{ rootQueries: 20 }, null],
  [{ rootQueries: 5, answerMs: 900 }, null],
  [{ rootQueries: 21 }, 'rootQueries 10 became 21'],
  [{ rootQueries: 0, result: 'fail' }, '"pass" became "fail"; rootQueries 10 became 0'],
])('a check that gives %j marks its row with %j, and has no row of its own', (changed, tickChange) => {
  const { runs } = applyTickChecks([check(changed), run()]);
  expect(runs.map(({ row }) => row)).toEqual([{ ...ROW, tickDependent: tickChange !== null, tickChange }]);
});

test('a check of another cell, resolver or step marks nothing', () => {
  const others = [check({}, 'older'), check({ resolver: 's' }), check({ variant: 'next' })];
  expect(applyTickChecks([run(), ...others])).toEqual({ runs: [run()], warnings: [] });
});

test('a check that broke gives a warning, and no verdict', () => {
  const broken = check({ variant: undefined, status: 'error', error: 'r died.' });
  expect(applyTickChecks([run(), broken])).toEqual({
    runs: [run()],
    warnings: [expect.stringMatching(/not checked.*r died/)],
  });
});
