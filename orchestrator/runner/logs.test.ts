import { expect, test } from 'vitest';
import { RESTART_MARK, shortenLog } from './logs.ts';

const start = (name) => `${name} begins\n${'.'.repeat(100_000)}\n${name} ends\n`;

test('a short log stays as it is', () => {
  const log = `one\n${RESTART_MARK}\ntwo\n`;
  expect(shortenLog(log)).toBe(log);
});

test('a long log keeps the beginning and the end of each start, and marks each cut', () => {
  const short = shortenLog(start('one') + RESTART_MARK + start('two'));
  expect(short.length).toBeLessThan(66_000);
  const cut = '[rootlab: 67,253 characters are cut here; --debug keeps whole logs]';
  expect(short.match(/\w+ (begins|ends)|\[rootlab.*?\]/g)).toEqual([
    ...['one begins', cut, 'one ends', RESTART_MARK],
    ...['two begins', cut, 'two ends'],
  ]);
});
