import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { hasShared, readRows, rootlab, SHARED, scratch } from './cli.ts';

const dir = scratch();
const ldns = (tool, ...args) => execaSync(`ldns-${tool}`, args, { cwd: dir }).stdout;
const save = (name, text) => writeFileSync(join(dir, name), text);
const read = (name) => readFileSync(join(dir, name), 'utf8');
const [KSK, OTHER_KSK, ZSK, NEXT_ZSK] = [['-k'], ['-k'], [], []].map((flags) =>
  ldns('keygen', ...flags, '-a', 'ECDSAP256SHA256', '.'),
);

/** Signs a root with 30 TLDs, of which every second has a DS record. Its server has an address that no letter has had. */
function sign(name, serial, zsk, published = []) {
  const tlds = Array.from({ length: 30 }, (_, index) => [
    `tld${index}. 172800 NS ns.example.`,
    ...(index % 2 ? [`tld${index}. 86400 DS 1 8 2 ${'00'.repeat(32)}`] : []),
  ]);
  const lines = [
    `. 86400 SOA a.root-servers.net. admin.example. ${serial} 1800 900 604800 86400`,
    ...[
      '. 518400 NS a.root-servers.net.',
      'a.root-servers.net. 518400 A 185.49.142.250',
      'net. 172800 NS ns.example.',
    ],
    ...published.map((key) => read(`${key}.key`)),
  ];
  save('plain.zone', `${[...lines, ...tlds.flat()].join('\n')}\n`);
  ldns(
    'signzone',
    ...'-o . -i 20300101 -e 20300115 -z simple:sha384 -f'.split(' '),
    name,
    'plain.zone',
    KSK,
    zsk,
  );
}
sign('first.zone', 1, ZSK);
sign('announced.zone', 1, ZSK, [NEXT_ZSK]);
sign('second.zone', 2, NEXT_ZSK);
save('altered.zone', read('first.zone').replace(/^(tld27\.\t.*\tDS\t.*)0$/m, '$11'));

let runs = 0;

async function preflight(zone, flags, resolver = 'unbound-1.17') {
  const out = join(dir, `out-${runs++}`);
  const done = await rootlab(['preflight', zone, ...flags, '--resolver', resolver, '--out', out], {
    cwd: dir,
  });
  const rows = done.exitCode === 2 ? [] : readRows(out);
  const failed = rows.filter(({ result }) => result !== 'pass');
  return { ...done, rows, failed, said: done.stdout.replace(/\s+/g, ' ') };
}

const ANCHOR = ['--anchor', `${KSK}.ds`];

test.concurrent('each family validates a sound zone at its own addresses and on its own date', async () => {
  const { exitCode, rows, failed, said, stderr } = await preflight(
    'first.zone',
    ANCHOR,
    'bind-9.18,unbound-1.17,pdns-recursor-4.8,knot-resolver-5.6',
  );
  expect([exitCode, rows.length, failed], stderr).toEqual([0, 16, []]);
  expect(rows.filter(({ variant }) => variant === 'delegations').map(({ validated }) => validated)).toEqual([
    31, 31, 31, 31,
  ]);
  expect(said).toMatch(/priming \d+.*DNSKEY \d+.*NXDOMAIN \d+.*expires in 14\.0 days.*digest matches/);
  expect(said).not.toContain('signed again');
});

test.concurrent('one altered DS is named, and the digest does not match', async () => {
  const { exitCode, failed, said } = await preflight('altered.zone', ANCHOR);
  expect([exitCode, failed]).toMatchObject([1, [{ variant: 'delegations', failedRecords: ['tld27. DS'] }]]);
  expect(failed[0].reason).toContain('tld27. DS');
  expect(said).toContain('does NOT match');
});

test.concurrent.each([
  [[...ANCHOR, '--at', '2030-03-01'], 'The signature over . DNSKEY expired on 2030-01-15'],
  [['--anchor', `${OTHER_KSK}.ds`], 'No trust anchor signs . DNSKEY'],
])('with %j every check fails, with the cause', async (flags, cause) => {
  const { exitCode, rows, said } = await preflight('first.zone', flags, 'bind-9.18');
  expect([exitCode, rows.map(({ result }) => result)]).toEqual([1, Array(4).fill('fail')]);
  expect(rows[0].reason).toContain(cause);
  expect(said).toContain('only 20 of the 31 TLDs');
});

test.concurrent.each([
  ['announced.zone', []],
  ['first.zone', ['delegations', 'denial']],
])('after %s, a new ZSK fails these checks: %j', async (previous, variants) => {
  const { failed, rows } = await preflight('second.zone', [...ANCHOR, '--previous', previous]);
  expect([rows.length, failed.map(({ variant }) => variant).sort()]).toEqual([5, variants]);
});

test('a zone that is not signed is refused', async () => {
  const { exitCode, stderr } = await preflight('plain.zone', []);
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringContaining('plain.zone is not signed: the root has no DNSKEY and no RRSIG'),
  ]);
});

test.concurrent('an experiment file keeps the signatures, which then expire', async () => {
  save('root.list', '198.41.0.4\r\n2001:503:ba3e::2:30\r\n');
  save(
    'keep.yaml',
    `root-zone: first.zone
signatures: keep
servers: k-nsd
hints-file: root.list
anchor: { file: ${KSK}.key }
steps:
  - { name: valid, ask: tld1. DS, expect: { ad: true } }
  - advance: 2030-03-01
  - { name: expired, ask: tld3. DS, expect: { rcode: SERVFAIL } }`,
  );
  const { exitCode, stderr } = await rootlab(
    ['experiment', 'keep.yaml', '--resolver', 'unbound-1.17', '--out', 'keep'],
    { cwd: dir },
  );
  expect([exitCode, readRows(join(dir, 'keep')).map(({ result }) => result)], stderr).toEqual([
    0,
    ['pass', 'pass'],
  ]);
});

test.concurrent.runIf(hasShared)(
  'the real root of 2017 validates with the real keys of its date',
  async () => {
    const { exitCode, said } = await preflight(join(SHARED, 'data/real-root/root-2017112902.zone.gz'), []);
    expect([exitCode, said]).toEqual([0, expect.stringContaining('2 keys: 19036, 20326')]);
  },
);
