import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { findProgram } from '../../orchestrator/host/find-program.ts';
import { PROJECT, scratch } from '../cli.ts';

// What provisioning decides for systems that no test can boot. Their programs are stand-ins.

const dir = scratch();

function programs(name, scripts) {
  const bin = join(dir, name);
  mkdirSync(bin, { recursive: true });
  for (const [program, script] of Object.entries(scripts)) {
    mkdirSync(dirname(join(bin, program)), { recursive: true });
    writeFileSync(join(bin, program), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return bin;
}

test.each([
  ['Red Hat 8', { python3: 'echo Python 3.6.8' }, true],
  ['a minimal Red Hat 8', {}, true],
  ['Red Hat 8, the second time', { python3: 'echo Python 3.6.8', 'python3.11': 'echo Python 3.11.9' }, false],
  ['Red Hat 9', { python3: 'echo Python 3.9.18' }, false],
  ['Red Hat 10', { python3: 'echo Python 3.12.9' }, false],
])('%s gets a newer Python only if Ansible needs one', async (name, pythons, installs) => {
  const [{ pre_tasks }] = parse(readFileSync(join(PROJECT, 'ansible/provision.yml'), 'utf8'));
  const PATH = programs(name, { ...pythons, dnf: 'echo dnf "$@"' });
  symlinkSync(findProgram('grep'), join(PATH, 'grep'));
  const { stdout } = await execa('/bin/sh', ['-c', pre_tasks[0]['ansible.builtin.raw']], { env: { PATH } });
  expect(stdout.includes('installing\ndnf install -y python3.11')).toBe(installs);
});

// Ansible comes with "rootlab setup --backend vagrant".
describe.skipIf(!findProgram('ansible-playbook'))('the software role', () => {
  const base = { 'usr/sbin/nft': '', 'usr/sbin/ethtool': '', 'sbin/ethtool': '', 'usr/bin/bwrap': '' };
  const guest = (name, [system, family, major], wanted, scripts = {}) => ({
    root: programs(name, { ...base, 'usr/local/sbin/other': '', ...scripts }),
    ansible_connection: 'local',
    ansible_distribution: system,
    ansible_os_family: family,
    ansible_distribution_major_version: major,
    software_wanted: wanted,
  });
  const read = (...path) => readFileSync(join(dir, ...path), 'utf8');
  let output = '';

  // The real role, with each guest's programs under a folder of its own.
  beforeAll(async () => {
    cpSync(join(PROJECT, 'ansible/roles/software'), join(dir, 'roles/software'), { recursive: true });
    const vars = 'roles/software/vars/main.yml';
    writeFileSync(
      join(dir, vars),
      read(vars).replace(/(program|runs_as): (\/[\w/]+)/g, '$1: "{{ root }}$2"'),
    );
    const dnf =
      'echo "$@" >>"$ROOT/calls"; echo "echo v20.19.2" >"$ROOT/usr/bin/node"; chmod +x "$ROOT/usr/bin/node"';
    const PATH = `${programs('bin', { dnf })}:${process.env.PATH}`;
    const hosts = {
      jammy: guest('jammy', ['Ubuntu', 'Debian', '22'], ['node'], { 'usr/bin/node': 'echo v12.22.9' }),
      noble: guest('noble', ['Ubuntu', 'Debian', '24'], ['bind', 'node'], {
        'usr/bin/node': 'echo v18.19.1',
        'usr/sbin/named': 'echo BIND',
      }),
      rhel8: guest('rhel8', ['RedHat', 'RedHat', '8'], ['node', 'nsd']),
      rhel10: guest('rhel10', ['RedHat', 'RedHat', '10'], ['node']),
    };
    const record = { raw: 'echo {{ software_programs | to_json | quote }} >{{ root }}/programs' };
    const play = { hosts: 'all', gather_facts: false, environment: { ROOT: '{{ root }}' } };
    writeFileSync(join(dir, 'hosts.json'), JSON.stringify({ all: { hosts } }));
    writeFileSync(
      join(dir, 'play.json'),
      JSON.stringify([{ ...play, roles: ['software'], tasks: [record] }]),
    );
    const env = {
      PATH,
      LC_ALL: 'C.UTF-8',
      ANSIBLE_HOME: dir,
      ANSIBLE_REMOTE_TMP: dir,
      ANSIBLE_PIPELINING: '1',
    };
    const options = { cwd: dir, env, reject: false, stdin: 'ignore', all: true };
    output = (await execa('ansible-playbook', ['-i', 'hosts.json', 'play.json'], options)).all;
  });

  test('refuses a Node.js that is too old, and no other guest', () => {
    expect(output.match(/^(fatal|failed).*/gm), output).toEqual([
      expect.stringMatching(/jammy.*need Node.js 18 or later, and this box has v12.22.9; name a newer box/),
    ]);
  });

  test("runs Ubuntu's BIND from a copy, which AppArmor does not know", async () => {
    const { bind } = JSON.parse(read('noble/programs'));
    expect([bind, (await execa(bind)).stdout]).toEqual([join(dir, 'noble/usr/local/sbin/named'), 'BIND']);
  });

  test('names a stream of Node.js where Red Hat has streams', () => {
    expect(read('rhel8/calls')).toBe('install -y epel-release\ninstall -y @nodejs:20 nsd\n');
    expect(read('rhel10/calls')).toBe('install -y nodejs\n');
  });
});
