// Results folders, study files and experiment files that were made with a release open whole.
// Release 0.1 made the folders in data/format-1, and release 0.2 those in data/release-0.2.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';
import { copyStored, missing, stored } from '../released.ts';

const dir = scratch();
const FOLDERS = ['format-1', 'release-0.2']
  .flatMap((release) => readdirSync(stored(release)).map((name) => `${release}/${name}`))
  .filter((name) => existsSync(join(stored(name), 'cells')));

/** The fields that were wrong in that release, or said in other words. */
const CORRECTED = {
  'format-1/priming': ['cause'],
  'format-1/check': ['level', 'section', 'reason', 'cause'],
};

const csvColumns = (folder) => readFileSync(join(folder, 'metrics.csv'), 'utf8').split(/\r?\n/)[0].split(',');

test.each(FOLDERS)('%s opens whole, and its captures give the rows that they gave then', async (name) => {
  const copy = copyStored(name, dir);
  for (const file of ['metrics.json', 'metrics.csv']) rmSync(join(copy, file), { force: true });
  const { exitCode, stderr } = await rootlab(['report', copy]);
  expect(exitCode, stderr).toBe(0);
  const [then, now] = [readRows(stored(name)), readRows(copy)];
  expect(then.length).toBeGreaterThan(0);
  for (const row of then) {
    const kept = Object.entries(row).filter(([field]) => !CORRECTED[name]?.includes(field));
    const again = now.find((other) =>
      ['capture', 'resolver', 'variant'].every((key) => other[key] === row[key]),
    );
    expect(again).toMatchObject({ config: 'study', rootlab: null, ...Object.fromEntries(kept) });
  }
  if (existsSync(join(stored(name), 'metrics.csv')))
    expect(missing(csvColumns(stored(name)).join(' '), csvColumns(copy))).toEqual([]);
});

// The study file of check names the servers of its cases, which no sweep knows.
test.each(FOLDERS.filter((name) => !name.endsWith('/check')))('the study file of %s plans', async (name) => {
  const { exitCode, stderr } = await rootlab(['sweep', join(stored(name), 'study.yaml'), '--dry-run']);
  expect(exitCode, stderr).toBe(0);
});

test('a folder with only its metrics.csv gives tables', async () => {
  const { exitCode, stdout } = await rootlab(['report', stored('format-1/metrics-only'), '--full']);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/knot-resolver-5\.7\.5, in 3 of 3 cold starts/);
});
