// New cells join a folder that a release made, even if the ids of cells have changed since.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';
import { copyStored, stored } from './released.ts';

const dir = scratch();
const idsOf = (rows) => rows.map(({ capture, resolver, variant }) => `${capture} ${resolver} ${variant}`);

async function run(args, exitCode = 0) {
  const result = await rootlab(args);
  expect(result.exitCode, result.stderr).toBe(exitCode);
  return result;
}

test('a sweep adds its cells to an old folder, and one report shows both', async () => {
  const out = copyStored('release-0.2/sweep', dir);
  const old = readRows(out);
  await run([
    'sweep',
    '--scheme',
    '5.3',
    '--server',
    'k-nsd',
    '--resolver',
    'unbound-1.17',
    '--wait',
    '1',
    '--out',
    out,
  ]);
  const rows = readRows(out);
  expect(rows.filter(({ scheme }) => scheme === '5.1')).toMatchObject(old);
  expect(rows.filter(({ scheme }) => scheme === '5.3')).toMatchObject([{ status: 'ok', primed: true }]);

  const merged = join(dir, 'merged');
  const { stdout } = await run([
    'report',
    out,
    stored('format-1/priming'),
    '--out',
    merged,
    '--format',
    'csv',
  ]);
  expect(readRows(merged)).toHaveLength(rows.length + readRows(stored('format-1/priming')).length);
  for (const resolver of new Set(readRows(merged).map((row) => row.resolver)))
    expect(stdout).toContain(resolver);
});

test.each([
  ['own-file', 1],
  ['clocked', 0],
])(
  'the experiment file in the old folder %s runs into it, and gives the results that it gave',
  async (name, code) => {
    const out = copyStored(`release-0.2/${name}`, dir);
    const old = readRows(out);
    const [fileHash] = readdirSync(join(out, 'experiments'));
    const file = join(stored(`release-0.2/${name}`), 'experiments', fileHash, `${name}.yaml`);
    await run(['experiment', file, '--repeat', '2', '--out', out], code);
    const rows = readRows(out);
    expect(idsOf(rows)).toEqual(expect.arrayContaining(idsOf(old)));
    expect(rows.filter(({ repeat }) => repeat === 2)).toMatchObject(
      old.map(({ variant, result, answered, validated, day }) => ({
        variant,
        result,
        answered,
        validated,
        day,
      })),
    );
  },
);

test('check adds its cells to an old folder', async () => {
  const out = copyStored('release-0.2/check', dir);
  const old = readRows(out);
  await run(['check', '--resolver', 'unbound-1.17', '--check', 'ipv4-only', '--out', out]);
  expect(idsOf(readRows(out))).toEqual(expect.arrayContaining(idsOf(old)));
  expect(readRows(out).filter(({ variant }) => variant === 'ipv4-only')).toMatchObject([{ result: 'pass' }]);
});

test('responses runs into its old folder, and writes the columns and figures that it wrote', async () => {
  const out = copyStored('release-0.2/responses', dir);
  const read = (folder) => readFileSync(join(folder, 'responses.csv'), 'utf8').trim();
  const old = read(out);
  const { stdout } = await run([
    'responses',
    '--scheme',
    '5.1',
    '--server',
    'k-nsd,x8',
    '--csv',
    '--out',
    out,
  ]);
  expect([stdout.trim(), read(out)]).toEqual([old, old]);
  const { stdout: trace } = await run(['trace', join(stored('release-0.2/responses'), 'responses-5.1.pcap')]);
  expect(trace).toContain('sz=1097');
});
