import { mkdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { makeCell, makeFolder, newDir } from './folder.fixture.ts';
import { loadResults } from './load.ts';
import { selectRuns } from './select.ts';

const rowsOf = async (...dirs) => (await loadResults(dirs)).runs.map(({ row }) => row);
const placesOf = async (...cells) =>
  (await loadResults([makeFolder(...cells)])).runs.map(({ place }) => place);
const later = { finished: '2026-02-01T00:00:00Z' };
const capture = (dir) => join(dir, 'cells/c0/capture.pcap');

describe('a lab failure is never a finding', () => {
  const { length } = makeCell().pcap;
  it.each([
    ['is missing', {}, (path) => rmSync(path), /^the capture is missing$/],
    ['is empty', {}, (path) => truncateSync(path, 0), /damaged/],
    ['is no capture', {}, (path) => writeFileSync(path, 'hello, this is no capture at all'), /damaged/],
    ['ends mid-packet', {}, (path) => truncateSync(path, length - 5), /damaged/],
    ['has another size than was recorded', { captureBytes: length + 90 }, () => {}, /bytes, not/],
    ['is of a failed cell', { error: 'nsd died' }, () => {}, /^nsd died$/],
    ['is of a failed resolver', { resolver: { error: 'never listened' } }, () => {}, /^never listened$/],
  ])('when the capture %s', async (_, cell, spoil, error) => {
    const dir = makeFolder(cell);
    spoil(capture(dir));
    const [row] = await rowsOf(dir);
    expect(row).toMatchObject({ status: 'error', primed: null, resolved: null, tcpBytes: null, cause: null });
    expect(row.error).toMatch(error);
    expect(row.error).not.toContain(dir);
  });
});

describe('the same run twice', () => {
  it('gives the newer row, and leaves the other resolvers of the older cell', async () => {
    const dir = makeFolder(
      { runs: { 'bind-9.18.1': 'red' }, ...later },
      { runs: { 'bind-9.18.1': 'green', 'unbound-1.17.1': 'green' } },
    );
    expect((await rowsOf(dir)).map(({ primed, capture }) => [primed, capture])).toEqual([
      [false, 'cells/c0/capture.pcap'],
      [true, 'cells/c1/capture.pcap'],
    ]);
  });

  it('lets a newer error win within a folder, but not across folders', async () => {
    const failed = { error: 'died', ...later };
    expect(await rowsOf(makeFolder({}, failed))).toMatchObject([{ status: 'error' }]);
    expect(await rowsOf(makeFolder(failed), makeFolder({}))).toMatchObject([{ status: 'ok' }]);
  });
});

describe('only true repeats share a place', () => {
  it('pools repeats, and names no setting that all rows share', async () => {
    const [first, second] = await placesOf({}, { repeat: 2 });
    expect(first).toEqual(second);
    expect(first.context).toBe('');
  });

  it.each([
    [{ wait: 1 }, ['wait: 1 s', 'wait: 5 s']],
    [{ backend: 'vagrant', setting: 'v' }, ['back end: netns', 'back end: vagrant']],
    [{ rootZone: '2023041902', setting: 'z' }, ['root zone: 2023041902', 'root zone: compact']],
    [{ definition: 'd2', ...later }, ['', 'earlier definition 1']],
    [{ conditions: { tcp: 'blocked' } }, ['', 'tcp: blocked']],
  ])('splits by %j', async (other, contexts) => {
    expect((await placesOf({}, other)).map(({ context }) => context)).toEqual(contexts);
  });

  it('tells apart two builds with one id', async () => {
    const places = await placesOf({}, { resolver: { fingerprint: 'f2' } });
    expect(places.map(({ resolver }) => resolver)).toEqual(['unbound-1.17.1 #f1', 'unbound-1.17.1 #f2']);
  });
});

describe('folders', () => {
  it('names the planned cells that no folder holds, and ignores drafts', async () => {
    const shards = [makeFolder({ id: 'a' }), makeFolder({ id: 'b', scheme: '5.4' })];
    const cells = ['a', 'b', 'c'].map((id) => ({ id, label: `cell ${id}` }));
    for (const dir of shards) writeFileSync(join(dir, 'plan.json'), JSON.stringify({ format: 1, cells }));
    mkdirSync(join(shards[0], 'cells/.c'));
    expect(await loadResults(shards)).toMatchObject({ missing: ['cell c'], warnings: [], runs: [{}, {}] });
  });

  it.each([
    ['cut short', (text) => text.slice(0, 40)],
    ['without its resolvers', (text) => text.replace('"resolvers"', '"other"')],
  ])('warns of a cell.json %s, and reads the rest', async (_, spoil) => {
    const dir = makeFolder({}, { scheme: '5.4' });
    const path = join(dir, 'cells/c0/cell.json');
    writeFileSync(path, spoil(readFileSync(path, 'utf8')));
    expect(await loadResults([dir])).toMatchObject({
      runs: [{}],
      warnings: [expect.stringContaining('c0/cell.json')],
    });
  });

  it.each([
    [() => makeFolder({ format: 2 }), /format 2.*newer rootlab/],
    [() => makeFolder({ experiment: 'constructor' }), /Unknown experiment/],
    [newDir, /not a results folder/],
    [() => join(newDir(), 'absent'), /does not exist/],
  ])('refuses what it cannot read: %#', async (make, message) => {
    await expect(loadResults([make()])).rejects.toMatchObject({
      badInput: true,
      message: expect.stringMatching(message),
    });
  });
});

describe('filters', async () => {
  const results = await loadResults([
    makeFolder(
      {},
      { server: 'k-knot', scheme: '5.3.1' },
      { server: 'X3 (conf)', runs: { 'bind-9.18.1+v6': 'green' } },
    ),
  ]);
  it.each([
    [{ server: 'K' }, ['k-bind', 'k-knot']],
    [{ server: 'X3 (conf)' }, ['X3 (conf)']],
    [{ server: '*knot, k-bind', scheme: '5.3' }, ['k-bind']],
    [{ resolver: 'bind', tcp: 'all' }, ['X3 (conf)']],
  ])('take %j', (filters, servers) => {
    expect(selectRuns(results, filters).runs.map(({ row }) => row.server)).toEqual(servers);
  });

  it.each([
    [{ scheme: '5.3,5.7' }, '"5.7". Choose from 5.3, 5.3.1.'],
    [{ scheme: '5.3.1', server: 'k-bind' }, 'all of these filters'],
    [{ tcp: '' }, 'needs a value'],
  ])('refuse %j', (filters, message) => {
    expect(() => selectRuns(results, filters)).toThrow(message);
  });
});

it('takes the version that was last asked for as current, though another finished later', async () => {
  const version = (edition, more) => ({ setting: edition + more.case, options: { edition }, ...more });
  const dir = makeFolder(
    version('kept', { case: 'a' }),
    version('undone', { case: 'a', ...later }),
    version('undone', { case: 'added', ...later }),
  );
  const cells = [{ id: 'c0', label: '', requested: '2026-03-01T00:00:00Z' }];
  writeFileSync(join(dir, 'plan.json'), JSON.stringify({ format: 1, cells }));
  const { runs } = await loadResults([dir]);
  expect(runs.map(({ cell, place }) => `${cell.id} ${place.context}`)).toEqual([
    'c0 ',
    'c1 earlier definition 1',
    'c2 earlier definition 1',
  ]);
});
