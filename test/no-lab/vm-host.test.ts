import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { findProgram } from '../../orchestrator/host/find-program.ts';
import { rootlab, scratch } from '../cli.ts';

// What `rootlab vm` does without booting anything. The tests with real VMs are in test/vm.

const dir = scratch();
const vm = (cache, args, env = {}) =>
  rootlab(['vm', ...args], { env: { ROOTLAB_CACHE: join(dir, cache), ...env } });

function programs(name, scripts) {
  const bin = join(dir, name);
  mkdirSync(bin);
  for (const [program, script] of Object.entries(scripts)) {
    writeFileSync(join(bin, program), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return bin;
}

test('with no VMs, status and down say so, and ssh is bad usage', async () => {
  expect(await vm('none', ['status'])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('no VMs'),
  });
  expect(await vm('none', ['down'])).toMatchObject({ exitCode: 0, stdout: 'There were no VMs.' });
  expect(await vm('none', ['ssh', 'root-vm'])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('vm up'),
  });
});

test('an unknown provider is refused', async () => {
  expect(await vm('provider', ['up'], { VAGRANT_DEFAULT_PROVIDER: 'docker' })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('"docker". Choose from libvirt, virtualbox'),
  });
});

test('a host without Vagrant is told the cure', async () => {
  const PATH = programs('bare', {});
  for (const name of ['flock', 'sh']) symlinkSync(findProgram(name) ?? '', join(PATH, name));
  expect(await vm('bare-cache', ['up'], { PATH, VAGRANT_DEFAULT_PROVIDER: 'libvirt' })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/VMs need vagrant, .*setup --backend vagrant/),
  });
});

test('a failed Vagrant step gives the step, the host, the cause and the log', async () => {
  const state = { provider: 'virtualbox', sockets: join(dir, 'sockets'), machines: [] };
  const machines = [{ name: 'root-vm', networks: [] }];
  mkdirSync(join(dir, 'failing/vm'), { recursive: true });
  writeFileSync(join(dir, 'failing/vm/state.json'), JSON.stringify({ ...state, machines }));
  const bin = programs('mock', {
    vagrant: 'echo "==> root-vm: Forcing shutdown"; echo "The VM is locked." >&2; exit 1',
  });

  const { exitCode, stderr } = await vm('failing', ['down'], { PATH: `${bin}:${process.env.PATH}` });
  const form = /Step "vagrant destroy" failed on root-vm: The VM is locked\. Log: (.*)/;
  expect({ exitCode, stderr }).toEqual({ exitCode: 1, stderr: expect.stringMatching(form) });
  expect(readFileSync(form.exec(String(stderr))?.[1] ?? '', 'utf8')).toContain('Forcing shutdown');
  expect((await vm('failing', ['status'])).stdout).toMatch(/root-vm +down/);
  expect((await vm('failing', ['ssh', 'root-vm'])).stderr).toContain('root-vm is down');
  expect((await vm('failing', ['ssh', 'root'])).stderr).toContain('Unknown VM "root". Choose from root-vm');
});

test('one command at a time has the VMs, and a killed one frees them', async () => {
  const source = new URL('../../dist/cli.js', import.meta.url).pathname;
  const bin = programs('waiting', { vagrant: `touch ${dir}/started; exec sleep 60` });
  const machines = [{ name: 'root-vm', networks: [] }];
  mkdirSync(join(dir, 'busy/vm'), { recursive: true });
  writeFileSync(
    join(dir, 'busy/vm/state.json'),
    JSON.stringify({ provider: 'virtualbox', sockets: join(dir, 'sockets'), machines }),
  );
  const env = { ROOTLAB_CACHE: join(dir, 'busy'), PATH: `${bin}:${process.env.PATH}` };
  const first = execa(process.execPath, [source, 'vm', 'down'], { env, reject: false });
  try {
    await expect.poll(() => existsSync(join(dir, 'started')), { timeout: 60_000 }).toBe(true);
    expect(await vm('busy', ['down'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(`Another rootlab command (process ${first.pid})`),
    });
  } finally {
    first.kill('SIGKILL');
  }
  await first;
  rmSync(join(dir, 'busy/vm'), { recursive: true });
  expect(await vm('busy', ['down'])).toMatchObject({ exitCode: 0, stdout: 'There were no VMs.' });
});
