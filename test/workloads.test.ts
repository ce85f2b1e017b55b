import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

const ROOT = `. 86400 SOA a.root-servers.net. x.example. 1 1800 900 604800 86400
. 518400 NS a.root-servers.net.
a.root-servers.net. 518400 A 198.41.0.4
com. 172800 NS a.gtld-servers.net.
com. 86400 DS 1 8 2 ${'00'.repeat(32)}
net. 172800 NS a.gtld-servers.net.
net. 86400 DS 1 8 2 ${'00'.repeat(32)}
a.gtld-servers.net. 172800 A 192.5.6.30
ae. 172800 NS ns1.aedns.ae.
ns1.aedns.ae. 172800 A 79.98.120.73
arpa. 172800 NS a.ns.arpa.
a.ns.arpa. 172800 A 198.41.0.4
`;
writeFileSync(join(dir, 'root.zone'), ROOT);

async function run(name, text, ...flags) {
  writeFileSync(join(dir, `${name}.yaml`), `root-zone: root.zone\ntlds: all\nservers: k-nsd\n${text}`);
  const ran = await rootlab(['experiment', `${name}.yaml`, '--out', name, ...flags], { cwd: dir });
  return { ...ran, out: join(dir, name) };
}

test('every TLD resolves, and root counts past the usual cap equal what tshark finds', async () => {
  const names = [
    'www.example.com a',
    'example.net AAAA',
    'x.example.ae',
    '4.0.41.198.in-addr.arpa PTR',
    'none.',
  ];
  writeFileSync(join(dir, 'queries.txt'), `; saved on Windows\r\n${names.join('\r\n')}\r\n`);
  const { out } = await run(
    'full-speed',
    `steps:
  - { name: file, workload: { file: queries.txt }, expect: { rcode: NOERROR } }
  - { name: signed, ask: com. SOA, expect: { ad: true } }
  - { name: probes, workload: { mix: { chromium: 100% }, count: 5000 }, expect: { rcode: NXDOMAIN } }`,
    ...['--resolver', 'unbound-1.13'],
  );
  const rows = readRows(out);
  expect(rows).toMatchObject([
    { result: 'fail', reason: 'rcode: expected NOERROR, got NXDOMAIN for 1 of 5 queries', asked: 5 },
    { result: 'pass', asked: 1 },
    { result: 'pass', asked: 5000, validated: 5000, rcodes: { NXDOMAIN: 5000 }, captureLimited: false },
  ]);
  expect(rows[2].rootBytes).toBeGreaterThan(2e6);
  const fields = ['ip.dst', 'ipv6.dst', 'dns.qry.name'].flatMap((field) => ['-e', field]);
  const filter = ['-Y', 'dns.flags.response == 0 and not icmp and not icmpv6', '-T', 'fields', ...fields];
  const queries = (await execa({ lines: true })('tshark', ['-r', join(out, rows[0].capture), ...filter]))
    .stdout;
  const { letters } = JSON.parse(readFileSync(join(out, rows[0].capture, '../cell.json'))).addresses;
  const ofRoot = Object.values(letters).flatMap(({ real, alternative }) => [...real, ...alternative]);
  const toRoot = queries.filter((line) => ofRoot.includes(line.trim().split('\t')[0]));
  expect(toRoot).toHaveLength(rows.reduce((total, { rootQueries }) => total + rootQueries, 0));
  expect(queries).toContain('192.5.6.30\t\twww.example.com');
  expect(queries.filter((line) => line.startsWith(rows[0].resolverAddresses[0]))).toHaveLength(1);
});

test('the client gives up on a resolver that fails, and what held until then is no pass', async () => {
  const { out } = await run(
    'dark',
    `steps:
  - network: { loss: 100% }
  - name: dark
    workload: { mix: { chromium: 100% }, count: 1000, concurrency: 1, timeout: 200ms, give-up: 1s }
    expect: { answered: 0 }`,
    ...['--resolver', 'unbound-1.17'],
  );
  const [{ result, reason, asked }] = readRows(out);
  expect([result, asked < 1000]).toEqual(['observed', true]);
  expect(reason).toContain(`the client gave up after ${asked} of 1000 queries`);
});

test('a workload over lab time gives the load of a population against its baseline, from metrics.csv too', async () => {
  const { out, stdout, exitCode } = await run(
    'spread',
    `population: { "pdns-recursor-5.2": 100% }
baseline: today
cases: { today: { ttl: 2d }, short: { ttl: 1h } }
ttl: { delegation: "\${ttl}", ds: "\${ttl}" }
steps:
  - { name: a day, workload: { mix: { popular: 100% }, count: 1001, over: 24h, every: 2h } }`,
  );
  expect(exitCode).toBe(0);
  expect(readRows(out)).toMatchObject(Array(2).fill({ asked: 1001, answered: 1001, tickSeconds: 7200 }));
  const [short, today] = JSON.parse(readFileSync(join(out, 'metrics.json'))).load;
  expect([today.ratio, short.low, short.case]).toEqual([1, null, 'short']);
  // Each of the four TLDs is asked for again in each of the twelve ticks.
  expect(short.rootQueries).toBeGreaterThan(40);
  expect(short.ratio).toBeGreaterThan(2);
  const answer = `short: ${short.ratio.toFixed(short.ratio < 10 ? 2 : 0)} times the root queries of today`;
  expect(stdout).toContain(answer);
  await execa('sh', ['-c', 'mkdir ../csv && cp metrics.csv ../csv'], { cwd: out });
  expect((await rootlab(['report', join(dir, 'csv')])).stdout).toContain(answer);
});

test("a workload does not run in the drivers' small caches, which would add to the root's load", async () => {
  const steps = 'steps: [{ name: x, workload: { mix: { junk: 100% }, count: 1 } }]';
  const { out } = await run('caches', steps, '--resolver', 'bind-9.18,knot-resolver-5.7');
  const [bind, knot] = readRows(out);
  const configOf = ({ capture, resolver }, file) =>
    readFileSync(join(out, capture, '../configs', resolver, file), 'utf8');
  expect(configOf(bind, 'named.conf')).toContain('max-cache-size 1G;');
  expect(configOf(knot, 'kresd.conf')).toContain('cache.open(100 * MB');
});

test.each([
  ['population: { bnid: 100% }', '"bnid" matches no resolver'],
  [
    'population: { bind: 100% }\nbaseline: tody\ncases: { today: {} }',
    '"tody" is neither a case nor a scheme',
  ],
  ['population: { bind: 100% }\nforwarder: { validate: true }', 'there is no root load to weigh'],
  ['backend: vagrant', 'need the netns back end'],
])('is refused before a lab starts: %s', async (text, message) => {
  const steps = 'steps: [{ name: x, workload: { mix: { junk: 100% }, count: 1 } }]';
  const { stderr, exitCode } = await run('refused', `${text}\n${steps}`, '--resolver', 'bind');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});
