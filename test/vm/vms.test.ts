import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, expect, test } from 'vitest';
import { cachePath } from '../../orchestrator/paths.ts';
import { readSuite } from '../../orchestrator/software/packaged.ts';
import { readRows, rootlab, scratch } from '../cli.ts';
import { allProcesses, eventually, namespacesOf } from '../processes.ts';
import { addOtherBox, FILL_REPOSITORY, nsdArchive } from './other-box.ts';

// Booting is slow, so these tests are one story: each goes on with the VMs as the last one left them.

const dir = scratch();
const cache = join(dir, 'cache');
mkdirSync(cache);
for (const name of ['suites', 'zones', 'boxes']) {
  mkdirSync(cachePath(name), { recursive: true });
  symlinkSync(cachePath(name), join(cache, name));
}

// A cache of their own keeps the tests from the user's VMs. A private libvirtd keeps them from any real network.
const env = {
  ROOTLAB_CACHE: cache,
  VAGRANT_DEFAULT_PROVIDER: 'libvirt',
  LIBVIRT_DEFAULT_URI: `qemu+unix:///system?socket=${dir}/none`,
};
const run = (args, options = {}) => rootlab(args, { env, ...options });
const onVm = (name, script, options = {}) => run(['vm', 'ssh', name, '--', script], options);
const stateFile = (name) => JSON.parse(readFileSync(join(cache, 'vm', name), 'utf8'));

const MACHINES = ['gateway-vm', 'resolvers-vm', 'servers-vm', 'root-vm'];
const OTHER_BOX = `rootlab-test-${process.pid}`;
const suite = await readSuite('bookworm');
const RESOLVERS = suite.filter(({ driver }) => !['nsd', 'knot'].includes(driver)).map(({ id }) => id);
const CELL = ['--server', 'c-bind', '--resolver', RESOLVERS.join()];

afterAll(async () => {
  await run(['vm', 'down']);
  await execa('vagrant', ['box', 'remove', '--force', OTHER_BOX], { reject: false });
});

async function succeed(args) {
  const result = await run(args);
  expect(result.exitCode, `${result.stderr}\n${result.stdout}`).toBe(0);
  return result;
}

/** Resolves once a running rootlab has said this. */
const hear = (subprocess, words) =>
  new Promise((resolve, reject) => {
    subprocess.stderr.on('data', (chunk) => String(chunk).includes(words) && resolve(undefined));
    subprocess.then(({ stderr }) => reject(new Error(`It ended without saying "${words}": ${stderr}`)));
  });

async function findings(backend, name, flags) {
  const out = join(dir, `${name}-${backend}`);
  await succeed(['sweep', ...CELL, ...flags, '--backend', backend, '--out', out]);
  const rows = readRows(out).map(
    ({ scheme, resolver, status, primed, resolved, moment, largestResponse }) => [
      `${scheme} ${resolver}`,
      { status, primed, resolved, moment, largestResponse },
    ],
  );
  return Object.fromEntries(rows);
}

const secondsOff = async (name) =>
  Math.abs(Number((await onVm(name, 'date +%s')).stdout) - Date.now() / 1000);

/** Runs nft where the private libvirtd's bridges are: whatever leaves a guest arrives there. */
function outside(args) {
  const user = process.getuid?.() === 0 ? [] : ['--user', '--preserve-credentials'];
  const enter = ['--target', String(stateFile('libvirtd.json').pid), '--net', ...user];
  return execa('nsenter', [...enter, 'nft', ...args], { env: { PATH: `${process.env.PATH}:/usr/sbin` } });
}

/** Asks the other end of the management link, which is inside the private libvirtd's own network. */
const askOutside = (prefix = '') =>
  `set -- $SSH_CLIENT; for how in notcp tcp; do ${prefix} kdig +$how +retry=0 +timeout=1 @$1 example.; done`;

const WATCH = `add table inet watch; add counter inet watch dns;
  add chain inet watch in { type filter hook prerouting priority -300; };
  add rule inet watch in meta l4proto { tcp, udp } th dport 53 counter name dns drop`;
const escaped = async () =>
  Number(/packets (\d+)/.exec((await outside(['list counter inet watch dns'])).stdout)?.[1]);

test('from nothing, and after Ctrl-C while booting, the findings are those of netns', async () => {
  expect((await succeed(['vm', 'status'])).stdout).toContain('There are no VMs');
  const flags = ['--scheme', '5.3,5.4'];
  const first = run(['sweep', ...CELL, ...flags, '--backend', 'vagrant', '--out', join(dir, 'main-vagrant')]);
  await hear(first, 'Booting');
  const disks = join(cache, 'vm/libvirt/var/lib/libvirt/images');
  await eventually(() => readdirSync(disks).length > 0);
  first.kill('SIGINT');
  expect((await first).failed).toBe(true);
  await outside([WATCH]);

  const vms = await findings('vagrant', 'main', flags);
  expect(Object.keys(vms)).toHaveLength(8);
  expect(vms).toEqual(await findings('netns', 'main', flags));
  const status = (await succeed(['vm', 'status'])).stdout;
  for (const name of MACHINES) expect(status).toMatch(new RegExp(`^${name} +up +Debian 12`, 'm'));
});

test('priming responses have the sizes that they have in netns', async () => {
  const args = ['responses', '--scheme', '5.3,5.4', '--server', 'c-bind,e-bind,x7', '--csv'];
  const { stdout } = await succeed([...args, '--backend', 'vagrant']);
  expect(stdout).toMatch(/^c-bind,.*5\.4/m);
  expect(stdout).toBe((await succeed(args)).stdout);
});

test("an experiment file's steps fall where they did, though the resolvers' clock is years off", async () => {
  const [file, out] = [join(dir, 'steps.yaml'), join(dir, 'steps')];
  writeFileSync(
    file,
    `anchor: none
root: { records: one. TXT old }
steps:
  - { name: first, ask: example. A, expect: { rcode: NOERROR, priming-queries: { min: 1 } } }
  - root: { remove: one., records: one. TXT new }
  - { name: changed, ask: one. TXT, expect: { answer: new, root-queries: { min: 1 } } }
  - { name: cached, ask: one. TXT, transport: tcp, expect: { answer: new, root-queries: 0 } }
  - network: { loss: 100%, mtu: 1280 }
  - { name: cut off, ask: probe, timeout: 1s, expect: { answered: 0, root-queries: { min: 1 } } }`,
  );
  const cell = ['--server', 'c-bind', '--resolver', 'unbound-1.17', '--clock', 'skewed'];
  await succeed(['experiment', file, ...cell, '--backend', 'vagrant', '--out', out]);
  expect(readRows(out).map(({ result }) => result)).toEqual(Array(4).fill('pass'));
});

test('a second provisioning changes nothing', async () => {
  expect((await succeed(['vm', 'up'])).stdout).toBe('4 VMs are up. Provisioning made 0 changes.');
});

test('a command has the VMs to itself, and the clock of resolvers-vm is really wrong', async () => {
  const args = ['shell', ...CELL, '--scheme', '5.3', '--clock', 'skewed', '--backend', 'vagrant'];
  const shell = run([...args, '--', 'sh', '-c', 'setsid sleep 900 & dig -v; sleep 900']);
  try {
    await hear(shell, 'DiG');
    expect((await onVm('resolvers-vm', 'date -u +%Y')).stdout).toBe('2000');
    const asked = await onVm('resolvers-vm', askOutside('ip netns exec resolvers'));
    expect(asked.stderr).toContain('failed to query server');
    expect(await secondsOff('root-vm')).toBeLessThan(30);
    expect(await run(['vm', 'down'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(`Another rootlab command (process ${shell.pid})`),
    });
  } finally {
    // What this leaves behind is for the next test.
    shell.kill('SIGKILL');
  }
});

test('after a killed command, a real wrong clock gives the findings of moved signatures, and is set back', async () => {
  expect((await onVm('gateway-vm', 'pgrep -x sleep')).exitCode).toBe(0);
  const flags = ['--scheme', '5.1,5.3', '--clock', 'skewed'];
  const vms = await findings('vagrant', 'skewed', flags);
  expect(vms).toEqual(await findings('netns', 'skewed', flags));
  expect(Object.values(vms).map(({ resolved }) => resolved)).toEqual(Array(8).fill([false, false]));
  expect(await secondsOff('resolvers-vm')).toBeLessThan(30);
  for (const name of MACHINES) {
    expect((await onVm(name, 'ip netns list; ps -eo comm= | grep -Ex "sleep|bwrap|tcpdump"')).stdout).toBe(
      '',
    );
  }
});

test('no DNS packet has left a guest, none can, and no cell starts on an unsealed one', async () => {
  await Promise.all(MACHINES.map((name) => onVm(name, askOutside())));
  expect(await escaped()).toBe(0);

  await onVm('servers-vm', `rootlab-host unseal; ${askOutside()}`);
  expect(await escaped()).toBeGreaterThanOrEqual(2);
  const out = join(dir, 'unsealed');
  expect(
    (await run(['sweep', ...CELL, '--scheme', '5.3', '--backend', 'vagrant', '--out', out])).exitCode,
  ).toBe(1);
  expect(readRows(out)[0].error).toMatch(/failed on servers-vm: the machine is not sealed/);
  await onVm('servers-vm', 'rootlab-host seal');
});

test('a failed step is an error with step, host, cause and log; then another box runs its own package', async () => {
  await addOtherBox(OTHER_BOX, cache, join(dir, 'box'));
  const [local, out, machine] = [join(dir, 'local.yaml'), join(dir, 'other'), `root-${OTHER_BOX}-vm`];
  writeFileSync(local, `define: {servers: {own: {letter: c, build: nsd-4.3*, box: ${OTHER_BOX}}}}`);
  const cell = ['--server', 'own', '--resolver', 'unbound-1.17*', '--scheme', '5.3', '--wait', '2'];
  const args = ['sweep', ...cell, '--backend', 'vagrant', '--local', local, '--out', out];

  expect((await run(args)).exitCode).toBe(1);
  const [{ status, error }] = readRows(out);
  expect(status).toBe('error');
  const form = `^Step "ansible provision: Install packages with APT" failed on ${machine}: .*/srv/packages.* Log: (.*)$`;
  expect(error).toMatch(new RegExp(form));
  expect(readFileSync(new RegExp(form).exec(error)?.[1] ?? '', 'utf8')).toContain('FAILED!');

  const nsd = suite.find(({ driver }) => driver === 'nsd');
  const filled = await onVm(machine, FILL_REPOSITORY, { stdin: await nsdArchive(nsd?.tree) });
  expect(filled.exitCode, String(filled.stderr)).toBe(0);
  await succeed(args);
  const row = readRows(out).find(({ status }) => status === 'ok');
  expect(row).toMatchObject({ primed: true, resolved: [true, true] });
  const record = JSON.parse(readFileSync(join(out, row.capture, '../cell.json'), 'utf8'));
  expect(record.server.setups[0].build).toBe(nsd?.id);
});

test('vm down removes all that we made, and nothing else', async () => {
  const { sockets } = stateFile('state.json');
  const { name } = stateFile('machines.json');
  const network = readlinkSync(`/proc/${stateFile('libvirtd.json').pid}/ns/net`);
  const inLab = () => allProcesses().filter(({ pid }) => namespacesOf(pid)[0] === network);
  expect(inLab().filter(({ name }) => name.startsWith('qemu'))).toHaveLength(5);

  expect((await succeed(['vm', 'down'])).stdout).toBe('The VMs are gone.');
  await eventually(() => inLab().length === 0, 10);
  expect([join(cache, 'vm'), sockets].filter(existsSync)).toEqual([]);
  const boxes = (await execa('vagrant', ['box', 'list'])).stdout;
  expect(boxes).not.toContain(name);
  expect(boxes).toContain(OTHER_BOX);
  expect((await execa('vagrant', ['global-status'])).stdout).not.toContain(OTHER_BOX);
  expect((await succeed(['vm', 'down'])).stdout).toBe('There were no VMs.');
});
