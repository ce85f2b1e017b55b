// Each folder in data/format-1 was made by rootlab 0.1, and has lost only its configs, logs and reports.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const OLD = join(PROJECT, 'test/data/format-1');
const FOLDERS = readdirSync(OLD).filter((name) => name !== 'metrics-only');

/** The fields that were wrong in that release, or said in other words. */
const CORRECTED = { priming: ['cause'], check: ['level', 'section', 'reason', 'cause'] };

test.each(FOLDERS)(
  'a folder of %s opens whole, and its captures give the rows that they gave then',
  async (name) => {
    cpSync(join(OLD, name), join(dir, name), { recursive: true });
    const { exitCode, stderr } = await rootlab(['report', join(dir, name)]);
    expect(exitCode, stderr).toBe(0);
    const now = readRows(join(dir, name));
    for (const row of readRows(join(OLD, name))) {
      const kept = Object.entries(row).filter(([field]) => !CORRECTED[name]?.includes(field));
      const again = now.find((other) =>
        ['capture', 'resolver', 'variant'].every((key) => other[key] === row[key]),
      );
      expect(again).toMatchObject({ ...Object.fromEntries(kept), config: 'study', rootlab: null });
    }
  },
);

// That of check names the servers of its cases, which no sweep ever knew.
test.each(FOLDERS.filter((name) => name !== 'check'))('the study file of %s still plans', async (name) => {
  const { exitCode, stderr } = await rootlab(['sweep', join(OLD, name, 'study.yaml'), '--dry-run']);
  expect(exitCode, stderr).toBe(0);
});

test('a folder with only its metrics.csv gives tables', async () => {
  const { exitCode, stdout } = await rootlab(['report', join(OLD, 'metrics-only'), '--full']);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/knot-resolver-5\.7\.5, in 3 of 3 cold starts/);
});
