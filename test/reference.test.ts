import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const reference = join(PROJECT, 'results/reference');

// The folder is in format 1. A later release may add fields, but must read these the same.
test('the committed sweep opens whole, and its captures give its rows again', async () => {
  cpSync(reference, dir, { recursive: true });
  rmSync(join(dir, 'metrics.json'));
  expect((await rootlab(['report', dir])).exitCode).toBe(0);
  expect(readRows(reference)).toHaveLength(108);
  expect(readRows(dir)).toMatchObject(readRows(reference));
  expect(readFileSync(join(dir, 'report.md'), 'utf8')).toContain('asked `root-servers. NS`');
});
