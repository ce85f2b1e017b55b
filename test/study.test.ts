import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const cli = (...args) => rootlab(args, { cwd: dir });
const rowsOf = (out) => readRows(join(dir, out));
const SMALL = ['--resolver', 'unbound-1.17*', '--wait', '0.3'];

const filesIn = (out) =>
  readdirSync(join(dir, out), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

describe('bad input', () => {
  test.each([
    [['--scheme', '5.7'], /Unknown scheme "5.7". Choose from 5.1, 5.2/],
    [['--server', 'z-bind'], /Unknown server "z-bind". Choose from current, next, c-bind/],
    [['--resolver', 'dnsdist*'], /No resolver matches "dnsdist\*". Choose from bind-9/],
    [['--jobs', '0'], /whole number from 1/],
    [['--shard', '3/2'], /expected I\/N/],
    [['--repeat', '99999'], /limit is 100,000/],
    [['--root-zone', 'nowhere.zone'], /nowhere.zone/],
    [['nowhere.yaml'], /no such file/],
  ])('%s exits 2 with the cause, and writes nothing', async (flags, message) => {
    const { exitCode, stderr, stdout } = await cli('sweep', '--out', 'refused', ...flags);
    expect([exitCode, stdout, existsSync(join(dir, 'refused'))]).toEqual([2, '', false]);
    expect(stderr).toMatch(message);
    expect(stderr.split('\n').length).toBeLessThan(3);
  });

  test('no control character from a file reaches the terminal', async () => {
    const [note, zone] = [join(dir, 'escape.yaml'), join(dir, 'escape.zone')];
    writeFileSync(note, 'define: {servers: {s: {base: k-nsd, surveyed: "a \\e[31m\\x9b\\nb"}}}');
    writeFileSync(zone, '. 60 \x1b[2J a.\n');
    const commands = [
      ['list', 'servers', note],
      ['list', 'servers', note, '--json'],
      ['zones', 'fingerprint', zone],
    ];
    const [text, json, error] = await Promise.all(commands.map((args) => rootlab(args, { all: true })));
    expect(text.stdout).toMatch(/surveyed: a +\[31m +b$/);
    expect(JSON.parse(json.stdout).at(-1).surveyed).toBe('a \x1b[31m\x9b\nb');
    expect(error.stderr).toContain('\\u001b[2J');
    for (const { all } of [text, json, error]) expect(all).not.toMatch(/(?!\n)\p{Cc}/u);
  });

  test('~/ is the home folder where a shell would not say so', async () => {
    const result = await rootlab(['report', '~/none', '--out=~/none'], { env: { HOME: dir } });
    expect(result.stderr).toContain(`${dir}/none`);
  });

  test('an --out that holds something else is left as it is', async () => {
    mkdirSync(join(dir, 'thesis'));
    writeFileSync(join(dir, 'thesis/report.md'), 'mine');
    expect((await cli('sweep', '--out', 'thesis')).exitCode).toBe(2);
    expect(filesIn('thesis').map((file) => readFileSync(file, 'utf8'))).toEqual(['mine']);
  });
});

test('list gives objects with ids', async () => {
  const ids = async (what) => JSON.parse((await cli('list', what, '--json')).stdout).map(({ id }) => id);
  expect(await ids('schemes')).toEqual(['5.1', '5.2', '5.3', '5.3.1', '5.4', '5.5', '5.5.1', '5.6', '5.6.1']);
  expect(await ids('servers')).toEqual(expect.arrayContaining(['current', 'k-knot', 'x7', 'glue-none']));
  expect(await ids('resolvers')).toHaveLength(12);
  expect(JSON.parse((await cli('list', 'resolvers', '--json', '--more')).stdout)).toHaveLength(18);
  expect(await ids('experiments')).toContain('priming');
});

test('a dry run prints a line for each cell and an estimate, and runs nothing', async () => {
  const { stdout, stderr } = await cli(
    'sweep',
    '--server',
    'groups',
    '--tcp',
    'open,blocked',
    '--dry-run',
    '--out',
    'dry',
  );
  expect(stdout.split('\n')).toHaveLength(144);
  expect(stdout).toMatch(
    /^5\.6\.1 +x8 +addresses=alternative hints=builtin clock=correct tcp=blocked repeat=1$/m,
  );
  expect(stderr).toMatch(/about \d+ (s|min) and \d+ MB/);
  expect(existsSync(join(dir, 'dry'))).toBe(false);
});

test('run replaces one combination and no other, and another study adds cells', async () => {
  const captures = () =>
    rowsOf('again').map(({ capture }) => readFileSync(join(dir, 'again', capture), 'hex'));
  await cli('sweep', ...SMALL, '--scheme', '5.4', '--server', 'k-nsd,k-knot', '--out', 'again');
  const before = captures();
  const { stdout } = await cli('run', '--server', 'k-knot', '--scheme', '5.4', '--out', 'again');
  expect(stdout).toMatch(/^unbound-\S+ [\d.]+ --[46]-> @[a-m] \. NS/m);
  const changed = rowsOf('again').map(({ server }, index) => [server, captures()[index] !== before[index]]);
  expect(Object.fromEntries(changed)).toEqual({ 'k-nsd': false, 'k-knot': true });

  expect((await cli('sweep', 'again/study.yaml', '--out', 'again')).stderr).toMatch(
    /already holds 2 of 2 cells/,
  );
  const dryRun = async (...args) =>
    (await cli('sweep', 'again/study.yaml', '--out', 'again', '--dry-run', ...args)).stderr;
  expect(await dryRun('--server', 'k-knot,x7')).toMatch(/holds 1 of 2 cells.*for 1 cell of 1 resolver\./s);
  expect(await dryRun('--wait', '0.4')).toMatch(/holds 0 of 2 cells/);
  writeFileSync(join(dir, 'new.yaml'), 'define: { builds: { new: { driver: unbound, source: new.yaml } } }');
  expect(await dryRun('--local', 'new.yaml', '--resolver', 'new')).toMatch(/cannot tell.* not in the cache/);
  await cli('sweep', ...SMALL, '--wait', '0.2', '--scheme', '5.4', '--server', 'k-nsd', '--out', 'again');
  expect(
    rowsOf('again')
      .map(({ wait }) => wait)
      .sort(),
  ).toEqual([0.2, 0.3, 0.3]);
});

test('shards merge into the whole study, and a missing one is named', async () => {
  const shard = (part) =>
    cli(
      'sweep',
      ...SMALL,
      '--server',
      'k-knot',
      '--scheme',
      '5.1,5.2,5.4',
      '--shard',
      `${part}/2`,
      '--out',
      `shard${part}`,
    );
  await shard(1);
  const { stdout, stderr } = await cli('report', 'shard1');
  expect(stdout + stderr).toMatch(/missing.*5\.2 k-knot/is);
  await shard(2);
  const merged = await cli('report', 'shard1', 'shard2', '--out', 'merged');
  expect(merged.stdout + merged.stderr).not.toMatch(/missing/i);
  expect(rowsOf('merged').map(({ scheme }) => scheme)).toEqual(['5.1', '5.2', '5.4']);
});

test('own schemes, servers and systems run, from the study file and again from the record', async () => {
  writeFileSync(
    join(dir, 'own.yaml'),
    `schemes: [short, ecdsa]
servers: [k-upgraded, x7]
resolvers: unbound-1.17*
wait: 0.3
define:
  schemes:
    short: { names: "{letter}.dns.", zone: "dns." }
    ecdsa: { base: 5.3, algorithm: ECDSAP256SHA256 }
  servers:
    k-new: { letter: k, build: bind-9.20* }
  systems:
    k-upgraded: { base: current, k: [k-new] }`,
  );
  expect((await cli('sweep', 'own.yaml')).exitCode).toBe(0);
  const rows = rowsOf('results/own');
  expect(rows.map(({ resolved }) => resolved)).toEqual(Array(4).fill([true, true]));
  const { capture } = rows.find(({ server }) => server === 'k-upgraded');
  const { server } = JSON.parse(readFileSync(join(dir, 'results/own', capture, '../cell.json')));
  expect(server.setups.filter(({ letters }) => letters.includes('k'))).toMatchObject([
    { id: 'k-new', build: expect.stringMatching(/^bind-9\.20/) },
  ]);
  expect((await cli('sweep', 'results/own/study.yaml', '--out', 'results/own')).stderr).toMatch(
    /already holds 4 of 4/,
  );
});

describe('a confidential set-up', () => {
  const sweep = (server, out) =>
    cli('sweep', ...SMALL, '--scheme', '5.1', '--server', server, '--local', 'secret.yaml', '--out', out);
  const leaks = (out, pattern) =>
    filesIn(out).filter((file) => pattern.test(file + readFileSync(file, 'latin1')));
  writeFileSync(
    join(dir, 'secret.yaml'),
    `define:
  builds:
    hush-build: { driver: nsd, suite: trixie, config: "hush-option: yes" }
  servers:
    hush: { letter: b, build: nsd-4.3*, edns-size: 1357, mtu: 1357, surveyed: hush-os, confidential: true, alias: X3 }
    hush-broken: { letter: b, build: hush-build, confidential: true, alias: X4 }
  systems:
    with-x3: { base: current, b: hush }`,
  );

  test('appears only under its alias', async () => {
    expect((await sweep('hush', 'alone')).exitCode).toBe(0);
    expect(rowsOf('alone')).toMatchObject([{ server: 'X3 (conf)', status: 'ok' }]);
    expect(leaks('alone', /hush|nsd-4|nsd\.conf|(size|mtu)\W*1357|"letters": \[/i)).toEqual([]);
    expect(existsSync(join(dir, 'alone/NOT-FOR-PUBLICATION.txt'))).toBe(false);
  });

  test('keeps the text of its errors out of the folder', async () => {
    const { stderr } = await sweep('X4 (conf)', 'failing');
    expect(stderr).toContain('hush-option');
    expect(rowsOf('failing')).toMatchObject([{ server: 'X4 (conf)', status: 'error' }]);
    expect(leaks('failing', /hush|nsd-4|nsd\.conf/i)).toEqual([]);
  });

  test('inside a system marks the folder as not for publication', async () => {
    expect((await sweep('with-x3', 'system')).stderr).toMatch(/not for publication/);
    expect(existsSync(join(dir, 'system/NOT-FOR-PUBLICATION.txt'))).toBe(true);
    expect(readFileSync(join(dir, 'system/report.md'), 'utf8')).toMatch(/not for publication/i);
    expect(leaks('system', /hush|nsd-4\.3|(size|mtu)\W*1357/i)).toEqual([]);
  });
});
