import { expect, it } from 'vitest';
import { commandFor } from '../../analysis/report/html/command.ts';
import { ask, makeFolder, NS, OLD, prime, RUNS, test } from '../../analysis/results/folder.fixture.ts';
import { loadResults } from '../../analysis/results/load.ts';
import { loadBlocks, propertyBlocks } from './background.ts';
import { renderSizes } from './size-chart.ts';

const load = async (...cells) => (await loadResults([makeFolder(...cells)])).runs;
const one = (run, more) => ({ runs: { 'r-1': run }, ...more });
const lastRow = (blocks) => {
  const { columns, rows } = blocks.at(-1).table;
  return Object.fromEntries(columns.map((column, index) => [column, rows.at(-1).cells[index]]));
};

it('derives the properties of a resolver from plain runs, and its validation of priming from skewed ones', async () => {
  const asks = [...prime({ answers: NS }), ...ask(OLD, 'a.root-servers.', 'A'), ...test(0), ...test(1)];
  const conditions = { clock: 'skewed' };
  const runs = await load(
    one('green', { scheme: '5.1' }),
    one(asks),
    one('yellow', { scheme: '5.1', conditions }),
    one('red', { conditions }),
  );
  expect(lastRow(propertyBlocks(runs))).toEqual({
    moment: '<',
    'address queries, given some': '0',
    'address queries, given none': '1',
    'EDNS size': '1232',
    validates: 'yes',
    'primes with a skewed clock': 'under 5.1',
  });
});

it('compares the load with 5.1, and leaves lab errors out', async () => {
  const runs = await load(
    one('green', { scheme: '5.1' }),
    one([...RUNS.green, ...RUNS.green]),
    one([], { repeat: 2, error: 'died' }),
  );
  expect(lastRow(loadBlocks(runs))).toMatchObject({ queries: '6.0 (×2.0)', runs: '1' });
});

it('charts the largest response over UDP and over TCP', async () => {
  const [small, large] = [prime({ answers: NS }), prime(undefined, { tcp: true })];
  const chart = renderSizes(await load(one([...small, ...large, ...test(0), ...test(1)])));
  expect(chart.markup).toContain(`5.3: ${small[1].dns.length} over UDP, ${large[1].dns.length} over TCP`);
});

it('gives each kind of row the command that repeats it', async () => {
  const [{ row }] = await load(one('green', { server: 'X3 (conf)', conditions: { tcp: 'blocked' } }));
  expect(commandFor({ ...row, capture: '../shard 1/cells/c0/capture.pcap' })).toBe(
    "rootlab run '../shard 1/study.yaml' --server 'X3 (conf)' --scheme 5.3 --resolver r-1 --addresses alternative --hints builtin --clock correct --tcp blocked --config study --delay 0 --repeat 1 --wait 5 --backend netns --out '../shard 1/again'",
  );
  expect(commandFor({ ...row, experiment: 'capture' })).toBe(null);
  expect(commandFor({ ...row, experiment: 'dname', case: 'signed' })).toMatch(
    /^rootlab experiment dname study.yaml --case signed .* --out again$/,
  );
  expect(
    commandFor({ ...row, experiment: 'root-cache' }, { options: { ttl: '3', 'root-delay': '0' } }),
  ).toMatch(/ --ttl 3 --root-delay 0 --out again$/);
});
