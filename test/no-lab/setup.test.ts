import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cachePath } from '../../orchestrator/paths.ts';
import { SUITES } from '../../orchestrator/software/packaged.ts';
import { BIN, scratch } from '../cli.ts';

const dir = scratch();
const NOWHERE = `file://${dir}/no-mirror`;

/** Runs rootlab as an ordinary user, even if we are root, after a script that may change its namespaces. */
function asUser(args, env = {}, prepare = 'true') {
  const user = ['unshare', '--map-user=1000', '--map-group=1000', process.execPath, BIN, ...args];
  const options = { reject: false, stdin: 'ignore', all: true, env: { PATH: '/usr/bin:/bin', ...env } };
  return execa('unshare', ['-Urm', 'sh', '-ec', `${prepare}; exec "$@"`, 'sh', ...user], options);
}

/** A cache that borrows every suite but one. */
function cacheWithout(missing, name) {
  const cache = join(dir, name);
  mkdirSync(join(cache, 'suites'), { recursive: true });
  for (const suite of SUITES.filter((other) => other !== missing)) {
    symlinkSync(cachePath('suites', suite), join(cache, 'suites', suite));
  }
  return cache;
}

const hide = (name) =>
  `f=$(PATH=/usr/bin:/usr/sbin command -v ${name}) && mount --bind /dev/null "$f" || true`;

function processesNaming(text) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(text);
    } catch {
      return false;
    }
  });
}

test('doctor is content after setup, also without sbin on the PATH', async () => {
  const { exitCode, stdout } = await asUser(['doctor']);
  expect(stdout).toMatch(/^ok +nft$/m);
  expect(exitCode).toBe(0);
});

test('doctor names an empty cache, and does not make it', async () => {
  const { exitCode, stdout } = await asUser(['doctor'], { ROOTLAB_CACHE: join(dir, 'none') });
  expect(stdout).toContain('missing Debian trixie: run "rootlab setup"');
  expect([exitCode, existsSync(join(dir, 'none'))]).toEqual([1, false]);
});

test.each(['doctor', 'setup'])('%s gives a user without sudo the one command to run', async (command) => {
  const { exitCode, all } = await asUser([command], {}, ['nft', 'kdig', 'sudo'].map(hide).join('; '));
  expect(all).toMatch(/sudo apt-get install .* nftables knot-dnsutils$/m);
  expect(exitCode).toBe(1);
});

test('setup installs through sudo where it may, and checks again', async () => {
  const bin = join(dir, 'bin');
  mkdirSync(bin);
  writeFileSync(join(bin, 'sudo'), `#!/bin/sh\necho "$@" >>${bin}/calls\n`, { mode: 0o755 });
  const { exitCode, stderr } = await asUser(['setup'], { PATH: `${bin}:/usr/bin:/bin` }, hide('nft'));
  expect(readFileSync(join(bin, 'calls'), 'utf8')).toMatch(/noninteractive apt-get install .* nftables\n$/);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('nft is still missing')]);
});

test.each([0, 100])("setup shows apt's output only if it fails (exit code %i)", async (code) => {
  const bin = join(dir, `apt-${code}`);
  mkdirSync(bin);
  const sudo = `#!/bin/sh\ncase "$*" in *" install "*) seq -f 'Unpacking %g' 200; exit ${code};; esac\n`;
  writeFileSync(join(bin, 'sudo'), sudo, { mode: 0o755 });
  const { all } = await asUser(['setup'], { PATH: `${bin}:/usr/bin:/bin` }, hide('nft'));
  expect(all).toMatch(/^Updating apt's package lists\nInstalling 1 package /m);
  expect(all.match(/^Unpacking/gm)?.length ?? 0).toBe(code ? 200 : 0);
});

test('where apt has no Vagrant, as on Ubuntu 24.04, setup installs the rest and both name the cure', async () => {
  const apt = join(dir, 'noble');
  for (const folder of ['bin', 'lists/partial']) mkdirSync(join(apt, folder), { recursive: true });
  writeFileSync(join(apt, 'bin/sudo'), `#!/bin/sh\necho "$@" >>${apt}/calls\n`, { mode: 0o755 });
  writeFileSync(join(apt, 'sources.list'), `deb [trusted=yes] copy:${apt} ./\n`);
  writeFileSync(join(apt, 'Packages'), 'Package: nftables\nVersion: 1\nArchitecture: all\nFilename: n.deb\n');
  writeFileSync(join(apt, 'status'), '');
  const paths = `Dir::Etc "${apt}"; Dir::Cache "${apt}"; Dir::State::Lists "${apt}/lists";`;
  writeFileSync(join(apt, 'start.conf'), `${paths} Dir::State::status "${apt}/status";\n`);
  const env = { APT_CONFIG: join(apt, 'start.conf'), PATH: `${apt}/bin:/usr/bin:/bin` };
  const run = (command) =>
    asUser([command, '--backend', 'vagrant'], env, ['nft', 'vagrant'].map(hide).join('; '));

  // Without lists, apt knows of no package at all.
  expect((await run('doctor')).stdout).toContain('missing vagrant: install vagrant');
  await execa('apt-get', ['update'], { env });
  for (const command of ['doctor', 'setup']) {
    const { exitCode, all } = await run(command);
    expect(all).toMatch(/vagrant: apt has no package vagrant here\. Install it from https:/);
    expect([exitCode, all]).toEqual([1, expect.stringContaining('vagrant plugin install vagrant-libvirt')]);
  }
  expect(readFileSync(join(apt, 'calls'), 'utf8')).toMatch(/apt-get install .*Use-Pty=0 nftables\n$/);
});

test('doctor names forbidden user namespaces, and blames nothing else', async () => {
  // The limit is that of this test's own namespace, and the ordinary user's uses it up.
  const { exitCode, stdout } = await asUser(['doctor'], {}, 'echo 1 >/proc/sys/user/max_user_namespaces');
  expect(stdout.match(/^missing.*/gm)).toEqual([expect.stringMatching(/user namespaces: \w+/)]);
  expect(stdout).not.toMatch(/^ok +NAT/m);
  expect(exitCode).toBe(1);
});

test('a suite that cannot be had is a warning, and having none is an error', async () => {
  const some = await asUser(['setup'], {
    ROOTLAB_CACHE: cacheWithout('bullseye', 'some'),
    ROOTLAB_MIRROR: NOWHERE,
  });
  expect(some.stderr).toContain('Warning: going on without Debian bullseye');
  expect([some.exitCode, some.stdout]).toEqual([0, expect.stringContaining('Ready: 8 resolvers')]);
  const none = await asUser(['setup'], { ROOTLAB_CACHE: join(dir, 'empty'), ROOTLAB_MIRROR: NOWHERE });
  expect([none.exitCode, none.stderr]).toEqual([1, expect.stringContaining('No Debian suite could be had')]);
});

test('a mirror without signatures is refused', async () => {
  const release = 'Codename: bullseye\nComponents: main\nDate: Sat, 01 Jan 2022 00:00:00 UTC\n';
  const server = createServer((request, response) =>
    request.url.endsWith('/Release') ? response.end(release) : response.writeHead(404).end(),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const settings = join(dir, 'direct.conf');
  writeFileSync(
    settings,
    'Acquire::http::Proxy::127.0.0.1 "DIRECT"; Acquire::AllowInsecureRepositories "1";\n',
  );
  const { stderr } = await asUser(['setup'], {
    ROOTLAB_CACHE: cacheWithout('bullseye', 'unsigned'),
    ROOTLAB_MIRROR: `http://127.0.0.1:${server.address().port}`,
    APT_CONFIG: settings,
  });
  expect(stderr).toContain('is not signed');
});

test('a read-only cache serves the suites that it has', async () => {
  const cache = cacheWithout('bullseye', 'read-only');
  chmodSync(join(cache, 'suites'), 0o555);
  onTestFinished(() => chmodSync(join(cache, 'suites'), 0o755));
  const { exitCode, stdout, stderr } = await asUser(['setup'], { ROOTLAB_CACHE: cache });
  expect(stderr).toContain('Cannot write to');
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining('Ready: 8 resolvers')]);
});

test('a killed setup leaves nothing running or in use, and two at once then unpack the suite once', async () => {
  const env = { ROOTLAB_CACHE: cacheWithout('bookworm', 'killed') };
  const suites = join(env.ROOTLAB_CACHE, 'suites');
  const partials = () => readdirSync(suites).filter((name) => name.includes('partial'));

  const victim = asUser(['setup'], env);
  for await (const line of victim.iterable({ from: 'stderr' })) {
    if (!line.includes('extracting')) continue;
    expect(processesNaming(suites)).not.toEqual([]);
    victim.kill('SIGKILL');
    break;
  }
  expect((await victim).signal).toBe('SIGKILL');
  await vi.waitFor(() => expect(processesNaming(suites)).toEqual([]), { timeout: 10_000 });
  expect([partials().length, existsSync(join(suites, 'bookworm'))]).toEqual([1, false]);

  const both = await Promise.all([asUser(['setup'], env), asUser(['setup'], env)]);
  for (const { stdout } of both) expect(stdout).toContain('Ready: 12 resolvers');
  expect(both.filter(({ stderr }) => stderr.includes('extracting'))).toHaveLength(1);
  expect(partials()).toEqual([]);
});
