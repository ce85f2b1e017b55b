import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { renderSummary } from '../report/terminal.ts';
import { writeReports } from '../report/write.ts';
import { csvLines } from '../tables/csv.ts';
import { makeFolder, newDir, repeatsOf } from './folder.fixture.ts';
import { loadResults } from './load.ts';
import { parseMetricsCsv } from './metrics-csv.ts';

const departures = [{ setting: 'a=b', effect: 'It differs.' }];
const full = makeFolder(
  ...repeatsOf(
    { green: 2, recovered: 1, red: 1, lost: 1 },
    { id: 'unbound-1.17.1', resolver: { departures } },
  ),
  { scheme: '5.10', server: 'x7', setup: { simulated: true }, conditions: { config: 'stock' }, wait: 0.5 },
);
const results = await loadResults([full]);
await writeReports(results, full);
const saved = (name) => readFileSync(join(full, name), 'utf8');

function folderWith(name, content) {
  const dir = newDir();
  writeFileSync(join(dir, name), content);
  return dir;
}

const rowsOf = ({ runs }) => runs.map(({ row }) => ({ ...row, capture: null }));
const tablesOf = (some) =>
  renderSummary(some, { color: false, full: true, wrap: false })
    .replace(/^.*?\nServer |\nNotes\n.*|\n- A run that resolves[^\n]*/gs, '')
    .trim();
const csv = saved('metrics.csv');
const separated = (by) => csv.replace(/"[^"]*"|,/g, (match) => (match === ',' ? by : match));

it.each([
  ['metrics.json', 'as written', saved('metrics.json')],
  ['metrics.csv', 'as written', csv],
  [
    'metrics.csv',
    'with a BOM, CRLF, TRUE and empty lines',
    `\uFEFF${csv.replaceAll(',true,', ',TRUE,')}${csv.split('\n')[0].replace(/\w/g, '')}\n\n`.replaceAll(
      '\n',
      '\r\n',
    ),
  ],
  [
    'metrics.csv',
    'with semicolons and a decimal comma',
    `sep=;\n${separated(';').replace(';0.5;', ';0,5;')}`,
  ],
  ['metrics.csv', 'in UTF-16 with tabs', Buffer.from(`\uFEFF${separated('\t')}`, 'utf16le')],
])('gives the same rows, tables and verdicts from %s %s', async (name, _, content) => {
  const bare = await loadResults([folderWith(name, content)]);
  expect(bare.runs.map(({ row }) => row)).toEqual(rowsOf(results));
  expect(tablesOf(bare)).toBe(tablesOf(results));
});

it('reads rows from before the config and the probes as config: study', async () => {
  const old = `experiment,scheme,server,resolver,repeat,status,primed,resolved,fingerprint\npriming,5.1,k-bind,r-1,1,ok,false,true true,12e4\n`;
  expect(rowsOf(await loadResults([folderWith('metrics.csv', old)]))).toMatchObject([
    { scheme: '5.1', config: 'study', learnedShare: null, resolved: [true, true], fingerprint: '12e4' },
  ]);
});

it('keeps the departures of metrics.json, and claims no load', async () => {
  const out = newDir();
  await writeReports(await loadResults([folderWith('metrics.json', saved('metrics.json'))]), out);
  const report = readFileSync(join(out, 'report.md'), 'utf8');
  expect(report).toContain('`a=b`. It differs.');
  expect(report).not.toContain('costs the root');
});

it('counts a row once that a merged folder has the capture of', async () => {
  const { runs } = await loadResults([folderWith('metrics.csv', csv), full]);
  expect(runs.map(({ row }) => row)).toEqual(results.runs.map(({ row }) => row));
});

it.each(['cells', 'cells/c0/capture.pcap'])(
  'leaves the metrics of a folder that has lost %s',
  async (path) => {
    const dir = makeFolder({});
    await writeReports(await loadResults([dir]), dir);
    const before = readFileSync(join(dir, 'metrics.json'), 'utf8');
    rmSync(join(dir, path), { recursive: true });
    const left = await loadResults([dir]);
    await writeReports(left, dir);
    expect(left.runs).toMatchObject([{ row: { status: 'ok' } }]);
    expect(readFileSync(join(dir, 'metrics.json'), 'utf8')).toBe(before);
  },
);

it.each([
  ['metrics.csv', 'a,b\n1,2\n', 'no column "experiment"'],
  ['metrics.csv', csv.slice(0, -80), 'on line 7'],
  ['metrics.csv', csv.replace('true true', 'WAHR'), 'row 1: resolved'],
  ['metrics.csv', csv.replace('\npriming', '\nconstructor'), 'row 1: Unknown experiment'],
  ['metrics.json', '{"format":99,"rows":[]}', 'newer rootlab'],
  ['metrics.json', '{"mine":1}', 'format'],
])('refuses a bad %s (%#)', async (name, content, message) => {
  await expect(loadResults([folderWith(name, content)])).rejects.toMatchObject({
    badInput: true,
    message: expect.stringContaining(message),
  });
});

it('reads back any text that it wrote in CSV', () => {
  const text = fc.stringMatching(/^[=+\-@,;"a1][ ,;"'a1=]{0,8}[,;"a1]$/);
  fc.assert(
    fc.property(text, (cause) => {
      const written = csvLines([
        ['experiment', 'cause'],
        ['priming', cause],
      ]);
      expect(parseMetricsCsv(written)).toEqual([{ experiment: 'priming', cause }]);
    }),
    { seed: 1 },
  );
});
