// The forecast in results/published/revocation rests on these.
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();

test('with a stale anchor, BIND 9.18 stops caching its failure, and Knot Resolver asks while idle', async () => {
  const flags = '--resolver bind-9.18,knot-resolver-5.7 --case old-static --queries 2'.split(' ');
  const { exitCode, stderr } = await rootlab(['experiment', 'revocation', ...flags, '--out', dir]);
  expect(exitCode, stderr).toBe(0);
  const rows = readRows(dir);
  const row = (id, step) => rows.find(({ resolver, variant }) => resolver.startsWith(id) && variant === step);
  expect(row('bind', 'before: 1 in 10 seconds').dnskeyTicks).toBeLessThan(6);
  expect(row('bind', 'after: 1 in 10 seconds')).toMatchObject({ dnskeyTicks: 12, dnskeyPerQuery: 48 });
  expect(row('knot', 'before: briefly idle')).toMatchObject({ dnskeyTicks: 6, dnskeyQueries: 30 });
  expect(row('knot', 'before: idle').dnskeyQueries).toBeNull();
});
