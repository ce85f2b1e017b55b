import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { toolFromSuite } from '../../orchestrator/software/packaged.ts';
import { sandboxed } from '../../orchestrator/software/sandbox.ts';
import { hasShared, rootlab, SHARED, scratch } from '../cli.ts';

const dir = scratch();
const zones = (...args) => rootlab(['zones', ...args], { cwd: dir });
const read = (path) => readFileSync(join(dir, path), 'utf8');
const save = (path, text) => writeFileSync(join(dir, path), text);

/** What Knot DNS finds wrong with a zone and, if it is signed, BIND. Neither shares code with the signer. */
async function faults(path) {
  const text = read(path);
  const [origin] = text.split('\t');
  const checks = [
    ['kzonecheck', '-o', origin, path],
    ...(text.includes('RRSIG') ? [['dnssec-verify', '-o', origin, path]] : []),
  ];
  const results = await Promise.all(
    checks.map(async ([name, ...args]) => {
      const tool = await toolFromSuite(name);
      const [program, ...rest] = sandboxed(tool, { dir, share: [dir] }, [tool.program, ...args]);
      return execa(program, rest, { reject: false, all: true });
    }),
  );
  return results.filter(({ failed }) => failed).map(({ all }) => `${path}: ${all}`);
}

/** Verifies every zone under a folder, and gives their number. */
async function verifyAll(out) {
  const files = readdirSync(join(dir, out), { recursive: true }).filter((file) => file.endsWith('.zone'));
  for (const file of files) expect(await faults(join(out, file))).toEqual([]);
  return files.length;
}

test('every zone of the nine schemes passes two independent verifiers, which a changed one fails', async () => {
  expect(await zones('--out', 'nine')).toMatchObject({ exitCode: 0 });
  expect(readdirSync(join(dir, 'nine'))).toEqual([
    '5.1',
    '5.2',
    '5.3',
    '5.3.1',
    '5.4',
    '5.5',
    '5.5.1',
    '5.6',
    '5.6.1',
  ]);
  expect(await verifyAll('nine')).toBe(58);
  expect(read('nine/5.5/root.hints')).toContain('root.k.\t3600000\tIN\tA\t193.0.14.129\n');

  save('changed.zone', read('nine/5.3/root.zone').replace('185.49.142.101', '185.49.142.1'));
  expect(await faults('changed.zone')).toHaveLength(2);
});

/** With a letter before it, a name of 253 characters. */
const LONG = `${`${'x'.repeat(63)}.`.repeat(3)}${'y'.repeat(59)}.`;

test('schemes of a study file pass too, whatever their algorithm and shape', async () => {
  save(
    'own.yaml',
    `schemes: [p*, ed*, sha512, apex, arpa, longest]
define:
  schemes:
    p256: { base: 5.3, algorithm: ECDSAP256SHA256 }
    p384: { base: 5.4, algorithm: ecdsap384sha384, ttl: 60 }
    ed25519: { base: 5.6, algorithm: ED25519 }
    ed448: { base: 5.2, algorithm: ED448 }
    sha512: { base: 5.3.1, algorithm: RSASHA512, ksk-bits: 1024, zsk-bits: 1024 }
    apex: { base: p256, names: "{letter}.", zone: "{letter}.", letters: [a, m] }
    arpa: { base: p256, names: "{letter}.ns.arpa.", zone: ns.arpa., parent: arpa. }
    longest: { base: p256, names: "{letter}.${LONG}", zone: "{letter}.${LONG}", letters: [a, m] }
`,
  );
  expect(await zones('own.yaml', '--out', 'own', '--addresses', 'real')).toMatchObject({ exitCode: 0 });
  expect(await verifyAll('own')).toBe(33);
  expect(read('own/p256/root.zone')).toMatch(/\tRRSIG\tNS 13 /);
  expect(read('own/sha512/trust-anchor.ds')).toMatch(/^\. IN DS \d+ 10 2 /);
  expect(read('own/arpa/ns.arpa.zone')).toContain('\t198.41.0.4\n');
});

test.skipIf(!hasShared)('the real root zone keeps its delegations, and passes', async () => {
  const source = join(SHARED, 'data/root.zone');
  expect(await zones('--out', 'real', '--scheme', '5.2,5.3', '--root-zone', source)).toMatchObject({
    exitCode: 0,
  });
  expect(await verifyAll('real')).toBe(8);
  expect(read('real/5.3/root.zone').match(/\tIN\tDS\t/g)).toHaveLength(1612 + 2);
});

test('processes that start at once on an empty cache agree on their keys', async () => {
  const options = { cwd: dir, env: { ROOTLAB_CACHE: join(dir, 'cache') } };
  await Promise.all(
    ['one', 'two'].map((out) => rootlab(['zones', '--scheme', '5.3', '--out', out], options)),
  );
  for (const file of ['root.zone', 'example.zone'])
    expect(read(`one/5.3/${file}`)).toBe(read(`two/5.3/${file}`));
});

save('com.zone', '. 60 SOA a. b. 1 2 3 4 5\ncom. 60 NS a.gtld-servers.net.\n');
save('com.yaml', 'define: { schemes: { com: { names: "{letter}.com.", zone: . } } }');
save('illegal.yaml', 'define: { schemes: { bad: { names: "{letter}_.dns.", zone: . } } }');

test.each([
  [['--scheme', '5.7'], /Unknown scheme "5.7". Choose from 5.1, /],
  [['--addresses', 'real,alternative'], /one kind of addresses/],
  [['--root-zone', 'com.yaml'], /com.yaml is not a zone file/],
  [['--local', 'illegal.yaml'], /"a_.dns." is no legal host name/],
  [['com.yaml', '--root-zone', 'com.zone'], /com. is already delegated/],
])('zones %j is bad input, and writes nothing', async (args, message) => {
  expect(await zones('--out', 'never', ...args)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(dir, 'never'))).toBe(false);
});

test('--out is needed, and must hold nothing else', async () => {
  mkdirSync(join(dir, 'taken/5.3'), { recursive: true });
  save('taken/5.3/root.zone', 'mine');
  expect(await zones()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('--out') });
  expect(await zones('--out', 'taken')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('something else'),
  });
  expect(readdirSync(join(dir, 'taken'), { recursive: true })).toEqual(['5.3', '5.3/root.zone']);
  expect(read('taken/5.3/root.zone')).toBe('mine');
});

test('zones fingerprint says how each zone differs from the one before', async () => {
  const zone = (serial, signature, target) =>
    `. 60 SOA a. b. ${serial} 2 3 4 5\n. 60 NS ${target}\n. 60 RRSIG NS 8 0 60 20300101000000 20200101000000 1 . ${signature}\n`;
  const days = {
    mon: zone(1, 'AAAA', 'a.'),
    tue: zone(2, 'AAAA', 'A.'),
    wed: zone(3, 'BBBB', 'a.'),
    thu: zone(4, 'CCCC', 'b.'),
  };
  for (const [day, text] of Object.entries(days)) save(day, text);
  const { stdout, exitCode } = await zones('fingerprint', ...Object.keys(days));
  const [mon, tue, wed] = stdout.match(/^[0-9a-f]{32}(?= {2})/gm);
  expect([exitCode, mon === tue, tue === wed]).toEqual([0, true, false]);
  expect(stdout.split('\n').slice(4)).toEqual([
    'mon and tue are the same but for their SOA.',
    'tue and wed differ only in signatures.',
    'wed and thu differ in data: 1 record removed and 1 added, in . NS.',
  ]);
  expect(await zones('fingerprint', 'mon', 'fri')).toMatchObject({ exitCode: 2, stdout: '' });
});
