import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

test("revocation has the real root's DNSKEY sizes, and the larger one needs TCP", async () => {
  const flags = '--resolver unbound-1.17 --case old-static --minutes 1 --queries 2'.split(' ');
  const { exitCode, stdout, stderr } = await rootlab(['experiment', 'revocation', ...flags, '--out', dir]);
  expect(exitCode, stderr).toBe(0);
  const rows = readRows(dir);
  const [before, after] = ['before', 'after'].map((phase) =>
    rows.find(({ variant }) => variant === `${phase}: 1 an hour`),
  );
  expect(before).toMatchObject({ failed: 24, dnskeySize: 1139, dnskeyTcp: 0 });
  expect(after).toMatchObject({ failed: 24, dnskeySize: 1425, dnskeyTcp: after.dnskeyAnswers });
  expect(after.dnskeyTcpBytes).toBeGreaterThan(1425 * after.dnskeyTcp);
  expect(stdout).toContain('A resolver that was failing already sent');
  expect(readFileSync(join(dir, 'report.md'), 'utf8')).toContain('DNSKEY bytes for each client query: UDP');
});
