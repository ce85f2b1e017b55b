import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { EPOCH } from '../capture/build.fixture.ts';
import { parseCapture } from '../capture/read.ts';
import { ask, CLIENT, HELPER, makeCell, makeFolder, NEW, OLD, RUNS } from '../results/folder.fixture.ts';
import { countResults } from './from-results.ts';
import { loadByScheme, rootLoad } from './load.ts';

const count = (dir, more) => countResults([dir], { spec: 'v5', filters: {}, ...more });
function queries({ files }, scheme, letter = 'a') {
  const path = `${scheme}/2026/01/traffic-volume/${letter}-root-20260115-traffic-volume.yaml`;
  return parse(files.find((file) => file.path === path).text)['dns-udp-queries-received-ipv4'];
}
const letters = { a: { real: [OLD], alternative: [NEW] }, b: { real: ['170.247.170.2'], alternative: [] } };
const addresses = { client: [CLIENT], helper: [HELPER], letters };

test('a letter counts at both its addresses; the helper and test queries do not; an idle letter has zeros', async () => {
  const dir = makeFolder({
    addresses,
    runs: { 'bind-9.18': [...RUNS.green, ...ask(HELPER, 'example.', 'A')] },
  });
  const statistics = await count(dir);
  expect([queries(statistics, '5.3'), queries(statistics, '5.3', 'b')]).toEqual([3, 0]);
  expect(statistics.summary).toEqual(['5.3: queries 3, responses 3, runs 1']);
  expect((await count(dir, { service: 'b.root-servers.net' })).files).toHaveLength(4);
  await expect(count(dir, { service: 'z.example' })).rejects.toThrow(/no traffic for z.example/);
});

test('what was summed is said, in the files too, and filters narrow it', async () => {
  const dir = makeFolder(
    {},
    { server: 'x7', setup: { simulated: true }, conditions: { tcp: 'blocked' } },
    { scheme: '5.1' },
  );
  const all = await count(dir);
  expect([queries(all, '5.3'), queries(all, '5.1')]).toEqual([6, 3]);
  expect(all.notes.join('\n')).toMatch(
    /server k-bind, x7;.*tcp blocked, open.*simulated.*\n.*cannot be compared/,
  );
  expect(all.files.find(({ path }) => path.startsWith('5.3')).text).toMatch(/# .*sum of 2 runs.*k-bind, x7/);
  const some = await count(dir, { filters: { tcp: 'open' } });
  expect(queries(some, '5.3')).toBe(3);
  expect(some.notes.join()).not.toMatch(/compared/);
});

test('runs that the lab failed, and runs that were replaced, do not count', async () => {
  const statistics = await count(
    makeFolder({}, { finished: '2026-01-16T00:00:00Z' }, { repeat: 2, error: 'died' }),
  );
  expect(queries(statistics, '5.3')).toBe(3);
  expect(statistics.notes).toContain('Runs left out because the lab failed: 1.');
  await expect(count(makeFolder({ error: 'died' }))).rejects.toThrow(/lab error/);
});

test('cases are not added together, and an earlier definition is left out', async () => {
  const old = { case: 'b', definition: 'd0', finished: '2026-01-01T00:00:00Z' };
  const dir = makeFolder({ case: 'a' }, { case: 'b' }, old);
  const statistics = await count(dir);
  expect([queries(statistics, '5.3/a'), queries(statistics, '5.3/b')]).toEqual([3, 3]);
  expect(statistics.notes).toContain('Runs left out because they are of an earlier definition: 1.');
  expect(queries(await count(dir, { filters: { case: 'b' } }), '5.3')).toBe(3);
});

test("the lab clock's self-test does not count, and a run with two steps is one run", async () => {
  const at = (time) => ask(OLD, '.', 'NS', {}, { time });
  const details = {
    start: EPOCH,
    steps: [{ variant: 'a' }, { variant: 'b' }],
    times: [EPOCH + 5, EPOCH + 7, EPOCH + 9],
  };
  const dir = makeFolder({ experiment: 'x', details, runs: { 'bind-9.18': [...at(1), ...at(6), ...at(8)] } });
  expect((await count(dir)).summary).toEqual(['5.3: queries 2, responses 2, runs 1']);
});

test('figures that give a confidential set-up away say so', async () => {
  const { files, notes } = await count(makeFolder({ notForPublication: true }));
  for (const text of [files[0].text, notes.join()]) expect(text).toMatch(/Not for publication/);
});

test("a scheme's id cannot lead out of the folder", async () => {
  await expect(count(makeFolder({ scheme: '../x' }))).rejects.toThrow(/file name/);
});

function run(rootQueries, options) {
  const messages = Array.from({ length: rootQueries }, (_, index) =>
    ask(OLD, '.', 'NS', {}, { tcp: index === 0 }),
  ).flat();
  const { cell, pcap } = makeCell({ runs: { 'bind-9.18': messages, 'unbound-1.17': 'green' }, ...options });
  const [resolver] = cell.resolvers;
  return { cell, resolver, load: rootLoad(cell, resolver, parseCapture(pcap).messages) };
}

test("a run's load is its own resolver's traffic with the root", () => {
  expect(run(2).load).toEqual({ queries: 2, tcpQueries: 1, queryBytes: 2 * 28, responseBytes: 2 * 17 });
});

test('schemes are compared only on what they all ran, and repeats add no weight', () => {
  const runs = [
    ...[run(2), run(4, { repeat: 2 }), run(7, { server: 'x8' }), run(50, { server: 'x7' })],
    ...[run(1), run(2, { server: 'x8' }), run(9, { server: 'x7', error: 'died' })].map((one) => ({
      ...one,
      cell: { ...one.cell, scheme: { id: '5.1' } },
    })),
  ];
  expect(loadByScheme(runs)).toMatchObject([
    { scheme: '5.3', runs: 3, queries: 5 },
    { scheme: '5.1', runs: 2, queries: 1.5 },
  ]);
  expect(loadByScheme([run(1), run(1, { scheme: '5.1', server: 'x7' })])).toEqual([]);
});
