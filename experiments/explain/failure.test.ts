import { expect, test } from 'vitest';
import { findFailure } from './failure.ts';

const run = (variant, key, expected, came, rcodes = { NOERROR: 1 }) => ({
  row: { variant, status: 'ok', result: 'fail', reason: came, rcodes },
  comparisons: [{ key, expected, came, held: false }],
});
const rcode = (came, variant = 'a') => run(variant, 'rcode', 'NOERROR', came, { [came.split(' ')[0]]: 1 });

test('the most common failure is chosen, and the earliest of equals', () => {
  expect(findFailure([rcode('SERVFAIL'), rcode('SERVFAIL', 'b')]).variant).toBe('a');
  expect(findFailure([rcode('SERVFAIL'), rcode('SERVFAIL', 'b'), rcode('SERVFAIL', 'b')]).variant).toBe('b');
  const others = [{ row: { variant: 'a', status: 'ok', result: 'pass' } }, { row: { status: 'error' } }];
  expect(findFailure([rcode('SERVFAIL'), rcode('SERVFAIL', 'b'), ...others]).rate).toEqual({
    hits: 1,
    runs: 2,
  });
  expect(findFailure([{ row: { variant: 'a', result: 'pass' } }])).toBeUndefined();
});

test('another code, step or expectation is another failure, and another number is not', () => {
  const { showsIn } = findFailure([rcode('SERVFAIL for 3 of 40 queries')]);
  expect(showsIn(rcode('SERVFAIL'))).toBe(true);
  expect(showsIn(rcode('NXDOMAIN'))).toBe(false);
  expect(showsIn(rcode('SERVFAIL', 'b'))).toBe(false);
  expect(showsIn(run('a', 'ad', 'true', 'false', { SERVFAIL: 1 }))).toBe(false);
});

test('an answer without AD is not the same failure as SERVFAIL without AD', () => {
  const { showsIn } = findFailure([run('a', 'ad', 'true', 'false')]);
  expect(showsIn(run('a', 'ad', 'true', 'false', { SERVFAIL: 1 }))).toBe(false);
});

test('a count that is too high and one that is too low are two failures', () => {
  const count = (came, expected = '3 to 5') => run('a', 'root-queries', expected, came);
  const high = findFailure([count('≥ 926')]);
  expect([high.isTooFew, high.showsIn(count('6')), high.showsIn(count('2'))]).toEqual([false, true, false]);
  expect(findFailure([count('0', 'at least 1')]).isTooFew).toBe(true);
  expect(findFailure([count('9', 'at most 2')]).isTooFew).toBe(false);
});
