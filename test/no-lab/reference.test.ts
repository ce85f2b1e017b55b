import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const reference = join(PROJECT, 'results/reference');

// Nothing here may depend on how many repeats the committed results have, or on which of them failed by chance.
test('the committed sweep opens whole, and its captures give its rows again', async () => {
  cpSync(reference, dir, { recursive: true });
  rmSync(join(dir, 'metrics.json'));
  expect((await rootlab(['report', dir])).exitCode).toBe(0);
  expect(readRows(reference).length).toBeGreaterThanOrEqual(108);
  expect(readRows(dir)).toMatchObject(readRows(reference));
  expect(readFileSync(join(dir, 'report.md'), 'utf8')).toContain('asked `root-servers. NS`');
});

test('the committed cube gives its tables from its metrics alone', async () => {
  const cube = join(PROJECT, 'results/reference-cube');
  const { exitCode, stdout } = await rootlab([
    'report',
    cube,
    '--scheme',
    '5.4',
    '--resolver',
    'knot-resolver',
  ]);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/^5\.4 .* breaks Knot Resolver/m);
});
