import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { hostMirrors } from '../../orchestrator/host/apt.ts';
import { KEYRING } from '../../orchestrator/host/mmdebstrap.ts';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const SUITE = 'bookworm';

function sweep(name, builds, study = {}) {
  const file = join(dir, `${name}.yaml`);
  const define = { builds, ...study.define };
  const cell = { schemes: '5.3', servers: 'k-knot', wait: 1, resolvers: Object.keys(builds) };
  writeFileSync(file, stringify({ ...cell, ...study, define }));
  return rootlab(['sweep', file, '--out', join(dir, name)]);
}

/** The upstream tarball of a Debian source package, and the version in its name. */
function upstream(name) {
  const [file, version] = readdirSync(dir)
    .map((entry) => new RegExp(`^${name}_(.*)\\.orig\\.tar\\.\\w+$`).exec(entry))
    .find(Boolean);
  return { file, version };
}

beforeAll(async () => {
  const mirror = process.env.ROOTLAB_MIRROR?.split(' ')[0] ?? (await hostMirrors(SUITE))[0];
  if (!mirror) throw new Error('This host has no Debian mirror. Set ROOTLAB_MIRROR.');
  mkdirSync(join(dir, 'lists/partial'), { recursive: true });
  writeFileSync(join(dir, 'sources.list'), `deb-src [signed-by=${KEYRING}] ${mirror} ${SUITE} main\n`);
  const own = {
    'Dir::Etc::SourceList': join(dir, 'sources.list'),
    'Dir::Etc::SourceParts': '-',
    'Dir::State::Lists': join(dir, 'lists'),
    'Dir::Cache': dir,
  };
  const options = Object.entries(own).map(([name, value]) => `-o${name}=${value}`);
  await execa('apt-get', [...options, 'update']);
  await execa('apt-get', [...options, 'source', '--download-only', 'unbound', 'bind9'], { cwd: dir });
});

test("Unbound and BIND, compiled from their makers' tarballs, prime and resolve; BIND serves the root too", async () => {
  const [unbound, bind] = [upstream('unbound'), upstream('bind9')];
  const builds = {
    u: { driver: 'unbound', source: unbound.file },
    b: { driver: 'bind', source: { file: bind.file, configure: '--disable-doh CFLAGS=-O0' } },
  };
  const study = { servers: 'own', define: { servers: { own: { letter: 'c', build: 'b' } } } };
  const { exitCode, stderr } = await sweep('compiled', builds, study);
  expect(exitCode, stderr).toBe(0);
  const rows = Object.fromEntries(readRows(join(dir, 'compiled')).map((row) => [row.resolver, row]));
  expect(rows).toMatchObject({
    [`unbound-${unbound.version}+u`]: { moment: '=', resolved: [true, true] },
    [`bind-${bind.version}+b`]: { moment: '>', resolved: [true, true] },
  });
  expect((await sweep('compiled', builds, study)).stderr).not.toContain('compiling');
});

test('a git ref is compiled with its flags, offline, and a failure shows the end of the log', async () => {
  const repository = join(dir, 'repository');
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.org'];
  const git = (...args) => execa('git', [...identity, ...args], { cwd: repository });
  const commit = async (text) => {
    const script = `#!/bin/sh\nseq 100\necho "${text} [$4] [$5] [$6], $(grep -c : /proc/net/dev) interface"\nexit 1\n`;
    writeFileSync(join(repository, 'configure'), script, { mode: 0o755 });
    await git('add', '.');
    await git('commit', '-m', text);
  };
  mkdirSync(repository);
  await git('init');
  await commit('tagged');
  await git('tag', '-a', 'v1', '-m', 'v1');
  await commit('later');

  const source = { git: 'repository', ref: 'v1', configure: ['a b', '$(c)'] };
  const { exitCode, stderr } = await sweep('broken', { broken: { driver: 'unbound', source } });
  expect(stderr).toMatch(/The compile failed.*\n100\ntagged \S+ \[a b\] \[\$\(c\)\], 1 interface/s);
  expect(stderr).not.toContain('\n50\n');
  expect(exitCode).toBe(2);
});

test('a file that is no tarball fails with what tar said', async () => {
  writeFileSync(join(dir, 'page.tar.gz'), '<html>Not found</html>');
  const { exitCode, stderr } = await sweep('page', { page: { driver: 'unbound', source: 'page.tar.gz' } });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('tar: ')]);
});

test("testing's Knot Resolver 6 and PowerDNS prime and resolve", async () => {
  const { exitCode, stderr } = await sweep('testing', {
    k: { driver: 'knot-resolver', suite: 'forky' },
    p: { driver: 'pdns-recursor', suite: 'testing' },
  });
  expect(exitCode, stderr).toBe(0);
  const rows = readRows(join(dir, 'testing'));
  expect(rows.map(({ resolver }) => resolver).sort()).toEqual([
    expect.stringMatching(/^knot-resolver-6\./),
    expect.stringMatching(/^pdns-recursor-/),
  ]);
  for (const row of rows) expect(row).toMatchObject({ moment: '<', resolved: [true, true] });
});

test('a suite that does not exist is bad input', async () => {
  const { exitCode, stderr } = await sweep('typo', { typo: { driver: 'unbound', suite: 'trixy' } });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('Cannot get unbound from Debian trixy')]);
});
