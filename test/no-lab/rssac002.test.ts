import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { buildPcap, ethernet, query, response } from '../../analysis/capture/build.fixture.ts';
import { COOKED } from '../../analysis/capture/formats.fixture.ts';
import { TUNNELLED } from '../../analysis/capture/tunnels.fixture.ts';
import { makeFolder } from '../../analysis/results/folder.fixture.ts';
import { hasShared, rootlab, SHARED, scratch } from '../cli.ts';

const dir = scratch();
let made = 0;
const fresh = () => join(dir, String(made++));
function save(...args) {
  const path = fresh();
  writeFileSync(path, buildPcap(...args));
  return path;
}

const [ROOT, CLIENT] = ['198.41.0.4', '192.0.2.1'];
const ask = { from: CLIENT, to: ROOT, dns: query('.', 'NS') };
const answer = { from: ROOT, to: CLIENT, dns: response('.', 'NS') };
const SERVICE = ['--service', 'a.root-servers.net'];
const run = (args, out = fresh()) => rootlab(['rssac002', ...SERVICE, '--out', out, ...args]);
const read = (out, metric) =>
  parse(readFileSync(join(out, `2026/01/${metric}/a-root-20260115-${metric}.yaml`), 'utf8'));

test('the captures of a day are added up, and a source in two of them is one', async () => {
  const out = fresh();
  const { stdout, stderr } = await run([save([ask, answer]), save([ask])], out);
  expect([stdout, stderr]).toEqual([`2026-01-15: queries 2, responses 1\nWrote 4 files to ${out}`, '']);
  expect(read(out, 'unique-sources')['num-sources-ipv4']).toBe(1);
});

test("the server's own lookups are flagged, and --service-address leaves them out", async () => {
  const lookups = ['192.0.2.8', '192.0.2.9'].map((to) => ({ ...ask, from: ROOT, to }));
  const capture = save([ask, answer, ...lookups]);
  expect((await run([capture])).stderr).toMatch(/192.0.2.9.*--service-address/);
  const { stdout, stderr } = await run([capture, '--service-address', `2001:DB8::53, ${ROOT}`]);
  expect(stdout).toMatch(/queries 1, responses 1/);
  expect(stderr).toMatch(/not the service's: 2/);
});

test('malformed messages, responses to the server and copies are left out, and retries are not', async () => {
  const odd = [{ ...ask, dns: ask.dns.subarray(0, 14) }];
  const bonded = [0, 0.5].flatMap((time) => [2, 3].map((device) => ({ ...ask, time, device })));
  const reflected = fresh();
  const bytes = buildPcap([ask]);
  bytes[bytes.length - ask.dns.length + 2] |= 0x80;
  writeFileSync(reflected, bytes);
  const { stdout, stderr } = await run([save(odd), save(bonded, COOKED[2]), reflected]);
  expect(stdout).toMatch(/queries 2, responses 0/);
  expect(stderr).toMatch(/are malformed: 1.\n.*nor a response from it: 1.\n.*another interface: 2/);
});

test('a load balancer with direct return has as many queries as responses', async () => {
  const link = (packet, { tunnelled }) => ethernet(tunnelled ? TUNNELLED['IP in IPv4'](packet) : packet);
  const inside = { ...ask, tunnelled: true };
  for (const seen of [
    [inside, answer],
    [ask, inside, answer],
  ]) {
    expect((await run([save(seen, { link })])).stdout).toMatch(/queries 1, responses 1/);
  }
});

test('responses without queries are pointed out, and --port counts another port', async () => {
  const moved = [ask, answer].map((message) => ({ ...message, serverPort: 8053 }));
  const capture = save([...moved, answer]);
  expect((await run([capture])).stderr).toMatch(/--port 8053.*: 2.\n.*but no query/);
  expect((await run([capture, '--port', '53', '--port', '8053'])).stdout).toMatch(/queries 1, responses 2/);
});

test("a day's figures are replaced only by --force", async () => {
  const [out, whole, part] = [fresh(), save([ask, ask]), save([ask])];
  const queries = () => read(out, 'traffic-volume')['dns-udp-queries-received-ipv4'];
  await run([whole], out);
  expect((await run([whole], out)).exitCode).toBe(0);
  expect([(await run([part], out)).exitCode, queries()]).toEqual([2, 2]);
  expect([(await run([part, '--force'], out)).exitCode, queries()]).toEqual([0, 1]);
});

test('a results folder gives files for each scheme, which later results replace', async () => {
  const out = fresh();
  await rootlab(['rssac002', makeFolder({}, { scheme: '5.1' }), '--out', out]);
  expect(readdirSync(out)).toEqual(['5.1', '5.3']);
  await rootlab(['rssac002', makeFolder({}, { repeat: 2 }), '--out', out, '--spec', 'v2']);
  expect(read(join(out, '5.3'), 'rcode-volume').rcodes).toEqual({ 0: 6 });
});

const capture = save([ask]);
test.each([
  [/is not a capture/, [capture, import.meta.filename]],
  [/given twice/, [capture, capture]],
  [/no DNS traffic/, [save([])]],
  [/needs a host name/, [capture, '--service', '../a']],
  [/needs IP addresses/, [capture, '--service-address', 'a.root']],
  [/--tcp is for results/, [capture, '--tcp', 'open']],
  [/either captures or results/, [capture, dir]],
  [/is for captures/, [dir, '--service-address', ROOT]],
  [/--port is for captures/, [dir, '--port', '8053']],
  [/--port needs numbers from 1 to 65535/, [capture, '--port', '53,65536']],
  [/not a results folder/, [dir]],
  [/Give captures, a results folder or --measure/, []],
  [/--root-zone goes with --measure/, [capture, '--root-zone', capture]],
  [/--measure takes one results folder/, [capture, '--measure']],
  [/runs no resolver/, ['--measure', '--tcp', 'open']],
  [/The lab has no z.example/, ['--measure', '--service', 'z.example']],
  [/--out needs a folder/, [capture, '--out', capture]],
  [/a file is in the way/, [capture, '--out', join(capture, 'below')]],
])('bad input gets exit 2 and no files: %s', async (cause, args) => {
  const out = fresh();
  expect(await run(args, out)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(cause) });
  expect(existsSync(out)).toBe(false);
});

test('a capture needs --service', async () => {
  expect(await rootlab(['rssac002', capture, '--out', fresh()])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/--service/),
  });
});

test.skipIf(!hasShared)('the files have the keys that A-root publishes, in its order', async () => {
  const out = fresh();
  await run([save([ask, answer])], out);
  for (const metric of ['traffic-volume', 'traffic-sizes', 'unique-sources', 'rcode-volume']) {
    const published = parse(
      readFileSync(join(SHARED, `data/rssac002/a-root-20250115-${metric}.yaml`), 'utf8'),
    );
    const keys = Object.keys(published).filter((key) => !(Number(key) > 0));
    expect(Object.keys(read(out, metric))).toEqual(keys);
  }
});
