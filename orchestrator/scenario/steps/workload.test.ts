import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import dns from 'dns-packet';
import { expect, test, vi } from 'vitest';
import { buildPcap, query, response } from '../../../analysis/capture/build.fixture.ts';
import { printDefinition } from '../../definition/print.ts';
import { readQueryFile } from '../../definition/query-file.ts';
import { questionsPath } from '../../paths.ts';
import { dir, mistakesIn, read } from '../file.fixture.ts';

vi.stubEnv('ROOTLAB_CACHE', join(dir, 'cache'));

const fileWith = (workload, more = '') => `steps:\n  - { name: x, workload: { ${workload} }${more} }`;
const JUNK = 'mix: { junk: 100% }, count: 10';

test.each([
  [fileWith('count: 5'), 'give either "file" or "mix"'],
  [fileWith('mix: { junk: 100% }'), 'a mix needs a "count"'],
  [fileWith('mix: { junk: 50%, chromium: 5% }, count: 5'), 'the shares must add up to 100%'],
  [fileWith('mix: { junk: 1 }, count: 5'), 'with its percent sign'],
  [fileWith('mix: { popular: 100% }, count: 5'), 'they need "tlds: all"'],
  [fileWith('mix: { junk: 100% }, count: 20000001'), 'from 1 to 20000000'],
  [
    `${fileWith('mix: { junk: 100% }, count: 20000000')}\n  - workload: { ${JUNK} }`,
    'the limit is 20,000,000',
  ],
  [fileWith(`${JUNK}, every: 1h`), '"every" needs "over"'],
  [fileWith(`${JUNK}, over: 30d, every: 1s`), 'The limit is 20,000 ticks'],
  [fileWith(JUNK, ', expect: { ad: true }'), 'it can expect "rcode" and counts, but not "ad"'],
  [`tlds: all\n${fileWith(JUNK)}\n  - network: { addresses: every-server, loss: 1% }`, 'too many servers'],
  [fileWith('file: none.txt'), 'none.txt: there is no such file'],
  [`population: { bind: 40% }\n${fileWith(JUNK)}`, 'the shares must add up to 100%'],
])('a mistake in a workload is named: %#', async (text, message) => {
  expect(await mistakesIn(text)).toEqual([expect.stringContaining(message)]);
});

test('a workload and a population print back as they were read', async () => {
  const text = `tlds: all\npopulation: { bind: 62.5%, unbound: 37.5% }\n${fileWith('mix: { popular: 90%, junk: 10% }, count: 9, over: 1d, every: 1h, give-up: 5s')}`;
  const [{ definition, plan }] = (await read(text)).cases;
  expect((await read(printDefinition(definition))).cases[0].definition).toEqual(definition);
  expect(plan.steps[0]).toMatchObject({ workload: { count: 9 }, ticks: { count: 24, every: 3600 } });
});

test("a capture gives its clients' queries, and neither responses nor what a resolver asked", async () => {
  const recursive = { flags: dns.RECURSION_DESIRED };
  const packets = [
    { from: '10.0.0.1', to: '10.0.0.2', dns: query('a.example', 'MX', recursive) },
    { from: '10.0.0.2', to: '10.0.0.3', dns: query('example', 'NS') },
    { from: '10.0.0.2', to: '10.0.0.1', dns: response('a.example', 'MX', recursive) },
  ];
  writeFileSync(join(dir, 'client.gz'), gzipSync(buildPcap(packets)));
  const { id, count } = await readQueryFile(join(dir, 'client.gz'));
  expect([count, readFileSync(questionsPath(id), 'latin1')]).toEqual([
    1,
    '\0\x0f\x01a\x07example\0\0\x0f\0\x01',
  ]);
  writeFileSync(join(dir, 'server.pcap'), buildPcap(packets.slice(1)));
  await expect(readQueryFile(join(dir, 'server.pcap'))).rejects.toThrow('holds no client query');
});
