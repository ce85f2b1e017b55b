import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { makeFolder, newDir, repeatsOf } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { pageData } from './html/embed.ts';
import { renderSummary } from './terminal.ts';
import { REPORT_FILES, writeReports } from './write.ts';

async function written(dirs, out = dirs[0]) {
  await writeReports(await loadResults(dirs), out);
  return Object.fromEntries(
    Object.keys(REPORT_FILES).map((name) => [name, readFileSync(join(out, name), 'utf8')]),
  );
}

it('writes the same bytes wherever the folder is, and leaves no draft', async () => {
  const [dir, copy] = [makeFolder({}, { scheme: '5.1' }, { scheme: '5.4', error: 'died' }), newDir()];
  cpSync(dir, copy, { recursive: true });
  expect(await written([copy])).toEqual(await written([dir]));
  expect(readdirSync(dir).sort()).toEqual([
    'cells',
    'metrics.csv',
    'metrics.json',
    'report.html',
    'report.md',
  ]);
});

it('points at the captures of merged folders from where the report is', async () => {
  const out = newDir();
  const { format, rows } = JSON.parse(
    (await written([makeFolder({}), makeFolder({ scheme: '5.4' })], out))['metrics.json'],
  );
  expect(format).toBe(1);
  expect(rows.map(({ capture }) => existsSync(join(out, capture)))).toEqual([true, true]);
});

it('labels stand-ins, simulations, notes and what must not be published', async () => {
  const dir = makeFolder({
    setup: { standIn: true, simulated: true },
    notes: ['The clock is faked.'],
    notForPublication: true,
  });
  const files = await written([dir]);
  for (const text of [
    files['report.md'],
    files['report.html'],
    renderSummary(await loadResults([dir]), { color: false, full: true }),
  ]) {
    for (const label of ['k-bind (stand-in, simulated)', 'The clock is faked.', 'NOT FOR PUBLICATION'])
      expect(text).toContain(label);
  }
  expect(JSON.parse(files['metrics.json'])).toMatchObject({
    notForPublication: true,
    notes: ['The clock is faked.'],
    rows: [{ standIn: true, simulated: true }],
  });
  expect(files['metrics.csv']).toMatch(/,notForPublication\n.*,true\n$/);
});

it('shows the config that the tables rest on, and its departures', async () => {
  const departures = [{ setting: 'dnssec=validate', effect: 'It validates every answer.' }];
  const dir = makeFolder(
    { resolver: { departures } },
    { conditions: { config: 'stock' }, resolver: { departures: [] } },
  );
  const files = await written([dir]);
  expect(JSON.parse(files['metrics.json']).configs).toMatchObject([
    { resolver: 'unbound-1.17.1', config: 'study', departures },
    { resolver: 'unbound-1.17.1', config: 'stock', departures: [] },
  ]);
  for (const name of ['report.md', 'report.html'])
    expect(files[name]).toMatch(/with config: study.*dnssec=validate.*It validates every answer/s);
  const printed = renderSummary(await loadResults([dir]), { color: false, wrap: false, full: true });
  expect(printed).toContain('Server k-bind, with config: stock');
  expect(printed).toMatch(/some resolvers had a 2023 study's settings \(`config: study`\)/);
  expect((await written([makeFolder({})]))['report.md']).toContain('do not record how it departs');
});

it('ends a sweep with verdicts that name a rare failure', async () => {
  const results = await loadResults([makeFolder(...repeatsOf({ green: 15, recovered: 1 }))]);
  expect(renderSummary(results, { color: false, full: true })).toMatch(/Scheme 5\.3\n- r-1, in 1 of 16/);
});

it('sums up only the cells that were asked for, with their lab errors', async () => {
  const results = await loadResults([makeFolder({}, { server: 'x7', error: 'nsd died' })]);
  expect(renderSummary(results, { color: false, cells: ['c0'] })).not.toContain('x7');
  expect(renderSummary(results, { color: false, cells: ['c1'], wrap: false })).toContain(
    'server x7, repeat 1, unbound-1.17.1: nsd died',
  );
});

it('gives the traces of failures the room in the page first', async () => {
  const { runs } = await loadResults([
    makeFolder({ runs: { 'r-1': 'green', 'r-2': 'red', 'r-3': 'green' } }),
  ]);
  expect(pageData(runs, runs[1].trace.length).runs.map(({ trace }) => trace)).toEqual([
    null,
    runs[1].trace,
    null,
  ]);
});

it('reports on a folder that has no cells yet', async () => {
  const files = await written([makeFolder()]);
  expect(JSON.parse(files['metrics.json']).rows).toEqual([]);
  expect(files['report.html']).toContain('No results.');
});
