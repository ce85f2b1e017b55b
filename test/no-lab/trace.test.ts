import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { buildPcap, ip, query, response, UDP, udp } from '../../analysis/capture/build.fixture.ts';
import { pcapng } from '../../analysis/capture/formats.fixture.ts';
import { LABELLED, LINKED, TUNNELLED } from '../../analysis/capture/tunnels.fixture.ts';
import { makeFolder, RUNS } from '../../analysis/results/folder.fixture.ts';
import { hasShared, rootlab, SHARED, scratch } from '../cli.ts';
import { hasTshark, traceReading, tsharkReading } from '../tshark.ts';

const dir = scratch();
const ASK = { from: '192.0.2.1', to: '192.0.2.53', dns: query('a', 'A') };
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

test('standard input is read, plain or compressed, and names cannot steer the terminal', async () => {
  for (const input of [EXCHANGE, gzipSync(EXCHANGE), execFileSync('zstd', { input: EXCHANGE })]) {
    expect(await pipe(input)).toMatchObject({ exitCode: 0, stdout: LINES.join('\n'), stderr: '' });
  }
});

test('a compressed pipe is printed while it is still open, however its first bytes come', async () => {
  const bytes = execFileSync('xz', { input: buildPcap(Array(5000).fill(ASK)) });
  const running = rootlab(['trace', '-'], { stdin: 'pipe' });
  running.stdin.write(bytes.subarray(0, 2));
  await sleep(300);
  running.stdin.write(Buffer.concat([bytes.subarray(2), Buffer.alloc(65_536)]));
  await once(running.stdout, 'data');
  running.stdin.end();
  const { stdout, stderr } = await running;
  expect([stdout.split('\n').length, stderr]).toEqual([5000, '']);
});

test('trace and report --capture take --port, and point to it', async () => {
  const input = execFileSync('xz', {
    input: buildPcap(RUNS.green.map((message) => ({ ...message, serverPort: 8053 }))),
  });
  const report = (...flags) =>
    rootlab(['report', '--capture', '-', '--scheme', '5.3', ...flags], { input, stdin: 'pipe' });
  expect((await pipe(input)).stderr).toMatch(/^No DNS message was read.\n.*--port 8053/);
  expect((await pipe(input, '--port', '8053')).stdout.split('\n')).toHaveLength(RUNS.green.length);
  expect((await report()).stdout).toMatch(/--port 8053[\s\S]*No DNS query was read/);
  expect((await report('--port', '8053')).stdout).toContain(RUNS.green[0].from);
});

test.skipIf(!hasTshark)('tshark finds the same messages in each link, label and tunnel', async () => {
  const wraps = [
    ...Object.values(LINKED),
    ...Object.values(LABELLED).map((wrap) => [1, wrap]),
    ...Object.values(TUNNELLED).map((wrap) => [101, wrap]),
  ];
  const frames = wraps.map(([, wrap], device) => ({
    device,
    bytes: wrap(ip('192.0.2.1', '192.0.2.53', UDP, udp(4000, 53, query(`n${device}`, 'A')))),
  }));
  const path = join(dir, 'tunnels.pcapng');
  writeFileSync(
    path,
    pcapng(
      wraps.map(([linkType]) => ({ linkType })),
      frames,
    ),
  );
  const ours = await traceReading(path);
  expect(ours).toHaveLength(wraps.length);
  expect(ours).toEqual(await tsharkReading(path));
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
  test.each([
    ['dsr-ipip.pcap', [], 10, /^$/],
    ['dnscap-dns.pcap.xz', [], 82, /^Packets skipped because they are not UDP or TCP on port 53: \d+\.$/],
    ['dnscap-dns.pcap.zst', [], 82, /^Packets skipped because they are not UDP or TCP on port 53: \d+\.$/],
    ['dnscap-dnso1tcp-midmiss.pcap', [], 6, /^TCP bytes that were sent but never captured: 175\.$/],
    ['tcpdump-nflog.pcap', [], 4, /^$/],
    ['tcpdump-dns_udp_8053.pcap', ['--port', '8053'], 2, /^$/],
    ['dsc-test.dnstap', [], 0, /it is a dnstap log/],
  ])('%s %j has %i messages', async (file, flags, count, said) => {
    const { stdout, stderr } = await rootlab(['trace', join(SHARED, 'data/inputs', file), ...flags], {
      lines: { stdout: true },
    });
    expect([stdout.length, stderr]).toEqual([count, expect.stringMatching(said)]);
  });

  const rows = manifest.map((line) => line.split('\t'));
  test.for(rows)('%s has %s messages, as tshark reads them', async ([file, count], { skip }) => {
    const ours = await traceReading(join(CAPTURES, file));
    expect(ours).toHaveLength(Number(count));
    skip(!hasTshark, 'tshark is not installed');
    expect(ours).toEqual(await tsharkReading(join(CAPTURES, file)));
  });
});
