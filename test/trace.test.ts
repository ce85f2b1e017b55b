import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { buildPcap, query, response } from '../analysis/capture/build.fixture.ts';
import { makeFolder } from '../analysis/results/folder.fixture.ts';
import { hasShared, rootlab, SHARED, scratch } from './cli.ts';
import { hasTshark, traceReading, tsharkReading } from './tshark.ts';

const dir = scratch();
const EXCHANGE = buildPcap([
  { from: '2001:db8::1', to: '2001:db8::53', dns: query('a\x1b[2J', 'A') },
  { from: '2001:db8::53', to: '2001:db8::1', dns: response('b', 'A', { flags: 5 }) },
]);
const LINES = [
  '2026-01-15T00:00:00.000000Z 2001:db8::1#40000 --6-> 2001:db8::53#53 a\\027[2j. A',
  '2026-01-15T00:00:00.001000Z 2001:db8::1#40000 <--6- 2001:db8::53#53 b. A (sz=19,REFUSED)',
];
const pipe = (input, ...flags) => rootlab(['trace', '-', ...flags], { input, stdin: 'pipe' });
const objects = (stdout) => stdout.split('\n').map((line) => JSON.parse(line));

test('standard input is read, plain or gzipped, and names cannot steer the terminal', async () => {
  for (const input of [EXCHANGE, gzipSync(EXCHANGE)]) {
    expect(await pipe(input)).toMatchObject({ exitCode: 0, stdout: LINES.join('\n'), stderr: '' });
  }
});

test('a file that ends mid-packet gives what it holds, and a warning', async () => {
  expect(await pipe(EXCHANGE.subarray(0, -3))).toMatchObject({
    exitCode: 0,
    stdout: LINES[0],
    stderr: expect.stringMatching(/truncated/),
  });
});

test('what is no capture gets exit 2 and one line', async () => {
  writeFileSync(join(dir, 'text'), 'not a capture');
  for (const path of [join(dir, 'text'), join(dir, 'missing'), dir]) {
    expect(await rootlab(['trace', path])).toMatchObject({
      exitCode: 2,
      stdout: '',
      stderr: expect.stringMatching(/^rootlab: .*$/),
    });
  }
});

describe('beside a cell.json', () => {
  const cell = () => join(makeFolder({ runs: { 'bind-9.18': 'green', 'unbound-1.17': 'red' } }), 'cells/c0');

  test('hosts go by their names', async () => {
    const lines = (await rootlab(['trace', cell()])).stdout.split('\n');
    expect(lines).toHaveLength(16);
    expect(lines[2]).toBe('bind-9.18 0.002000 <--4- @client example. A');
    expect(lines[10]).toBe('unbound-1.17 0.000000 --4-> @a . NS (udp=1232,DO)');
    const { stdout } = await rootlab(['trace', '--json', join(cell(), 'capture.pcap')]);
    expect(objects(stdout)[3]).toMatchObject({ resolver: 'bind-9.18', peer: '@New-A', size: 36 });
  });

  test('one with control characters in its names is not used', async () => {
    const path = join(cell(), 'cell.json');
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('bind-9.18', '\\u001b[2J'));
    const { stdout, stderr } = await rootlab(['trace', join(path, '../capture.pcap')]);
    expect(stdout).toMatch(/^2026-01-15T/);
    expect(stderr).toMatch(/cell.json cannot be read/);
  });
});

const CAPTURES = join(SHARED, 'data/captures');
const manifest = hasShared
  ? readFileSync(join(CAPTURES, 'manifest.tsv'), 'utf8').trim().split('\n').slice(1)
  : [];

describe.skipIf(!hasShared)('public captures', () => {
  const rows = manifest.map((line) => line.split('\t'));
  test.for(rows)('%s has %s messages, as tshark reads them', async ([file, count], { skip }) => {
    const ours = await traceReading(join(CAPTURES, file));
    expect(ours).toHaveLength(Number(count));
    skip(!hasTshark, 'tshark is not installed');
    expect(ours).toEqual(await tsharkReading(join(CAPTURES, file)));
  });
});
