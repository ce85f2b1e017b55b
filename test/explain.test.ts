import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const out = scratch();

test('with a skewed clock, only a resolver that does not validate resolves', async () => {
  const flags = '--scheme 5.1 --server k-nsd --resolver unbound-1.17 --clock skewed --wait 0 --repeat 1';
  const { stdout, stderr, exitCode } = await rootlab(['explain', ...flags.split(' '), '--out', out]);
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/^none +1 of 1 /m);
  expect(stdout).toMatch(/^validation off +0 of 1 /m);
  const rows = readRows(out);
  expect(rows.length).toBeGreaterThan(8);
  expect(rows.filter(({ resolved }) => resolved.includes(true))).toMatchObject([{ case: 'no-validation' }]);
});

test.each([
  [['--scheme', '5.4'], /--resolver/],
  [['--scheme', '5.3*', '--resolver', 'unbound'], /one cell, and these flags give 2/],
])('%j is refused', async (flags, message) => {
  expect(await rootlab(['explain', ...flags])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(message),
  });
});
