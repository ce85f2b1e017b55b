import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rootlab, scratch } from '../cli.ts';

const dir = scratch();

/** The effect of each change, by its words in the table. */
async function explain(scheme, server, resolver) {
  const flags = [
    '--scheme',
    scheme,
    '--server',
    server,
    '--resolver',
    resolver,
    '--wait',
    '1',
    '--repeat',
    '6',
  ];
  const { stdout, stderr, exitCode } = await rootlab(['explain', ...flags, '--out', join(dir, resolver)]);
  expect(exitCode, stderr).toBe(0);
  const lines = stdout.split('\n').map((line) => line.split(/ {2,}/));
  const rows = lines.filter(([, rate]) => /^\d of 6$/.test(rate));
  return Object.fromEntries(
    rows.map(([change, rate, , effect = '']) => [change, `${rate} ${effect}`.trim()]),
  );
}

test("Knot Resolver's loop under 5.4 needs validation", async () => {
  expect(await explain('5.4', 'k-knot', 'knot-resolver-5.7')).toMatchObject({
    none: '6 of 6',
    'validation off': '0 of 6 cures it',
    'full glue in every priming response': '6 of 6 no effect shown',
    // With one IP family priming can be seconds late, and then the test queries are answered from the hints.
    'IPv4 only': expect.stringMatching(/^[1-6] of 6 /),
  });
});

test('PowerDNS is cured by glue in its first or its second priming response, and not in its third', async () => {
  expect(await explain('5.3', 'c-bind', 'pdns-recursor-5.2')).toMatchObject({
    none: '6 of 6',
    'validation off': '6 of 6 no effect shown',
    'full glue in its first priming response alone': '0 of 6 cures it',
    'full glue in its second priming response alone': '0 of 6 cures it',
    'full glue in its third priming response alone': '6 of 6 no effect shown',
  });
});
