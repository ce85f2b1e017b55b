import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

/** It says what it finds in the lab, changes its user, and then only listens. */
const REPORTER = `
  const { readFileSync } = require('node:fs');
  require('node:dgram').createSocket('udp4').on('message', function (query, { port, address }) {
    query.writeUInt16BE(0x8182, 2);
    this.send(query, port, address);
  }).bind(53, process.env.ADDRESS, () => {
    const files = ['/etc/resolv.conf', 'own/folder/file'].map((path) => readFileSync(path, 'utf8').trim());
    process.setgroups([]);
    process.setgid(65534);
    process.setuid(65534);
    console.log([...files, process.getuid()].join(' | '));
  });`;

const BUILDS = {
  // Deadwood insists on chroot and another user, and checks that it cannot become root again.
  packaged: {
    ...{
      driver: 'custom',
      package: 'maradns-deadwood',
      suite: 'bullseye',
      command: 'deadwood -f {{config}}',
    },
    hints: 'always',
    template: `ipv4_bind_addresses = "{{ipv4}}"
chroot_dir = "{{dir}}"
recursive_acl = "172.20.0.0/24"
root_servers = {}
root_servers["."] = "{{hint-ipv4-list}}"`,
  },
  reporter: {
    ...{ driver: 'custom', command: [process.execPath, './reporter.cjs'], version: '7', forwards: true },
    ...{ env: { ADDRESS: '{{ipv4}}' }, templates: { 'own/folder/file': '{{algorithm}}' } },
  },
};

test.concurrent("custom builds need no wrapper, and a forwarder's rows show its upstream's priming", async () => {
  const probes = { ask: 'probe', count: 3, pause: '0s' };
  const file = {
    ...{
      title: 'More',
      servers: 'k-nsd',
      resolvers: ['dnsmasq', ...Object.keys(BUILDS)],
      define: { builds: BUILDS },
    },
    steps: [{ name: 'first', ...probes }, { restart: 'cold' }, { name: 'second', ...probes }],
  };
  writeFileSync(join(dir, 'reporter.cjs'), REPORTER);
  writeFileSync(join(dir, 'more.yaml'), stringify(file));
  const out = join(dir, 'more');
  const { exitCode, stderr, stdout } = await rootlab(['experiment', join(dir, 'more.yaml'), '--out', out]);
  expect(exitCode, stderr).toBe(0);
  const rowsOf = (pattern) => readRows(out).filter(({ resolver }) => pattern.test(resolver));
  const twice = (fields) => [fields, fields];
  expect(rowsOf(/^dnsmasq/)).toMatchObject(twice({ validated: 3, primingQueries: 1 }));
  expect(stdout).toMatch(/dnsmasq-\S+ only forwards/);
  expect(rowsOf(/^custom-2\.0\.\d+\+packaged$/)).toMatchObject(
    twice({ rcodes: { NOERROR: 3 }, rootQueries: 3 }),
  );
  const [{ capture }] = rowsOf(/^custom-7\+reporter$/);
  const log = readFileSync(join(out, dirname(capture), 'logs/custom-7+reporter.log'), 'utf8');
  expect(log.trim().split('\n').at(-1)).toBe('nameserver 185.49.143.253 | 8 | 65534');
});

test.concurrent('ready finds that a dnsmasq config trusts only KSK-2017, and its advice works', async () => {
  const [config, out] = [join(dir, 'dnsmasq.conf'), join(dir, 'ready')];
  const anchor = 'trust-anchor=.,20326,8,2,E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D';
  writeFileSync(config, `interface=wlan0\nbind-interfaces\nserver=9.9.9.9\ndnssec\n${anchor}\n`);
  const { exitCode, stdout } = await rootlab([
    'ready',
    config,
    '--resolver',
    'dnsmasq',
    '--case',
    'revocation',
    '--out',
    out,
  ]);
  expect(exitCode).toBe(1);
  expect(Object.fromEntries(readRows(out).map(({ variant, result }) => [variant, result]))).toEqual({
    today: 'fail',
    'today-advice': 'pass',
    revocation: 'fail',
    // The revoked key makes the DNSKEY set too large for UDP, so this needs TCP to work in the lab.
    'revocation-advice': 'pass',
  });
  expect(stdout).toContain('trust-anchor=.,38696,8,2,');
});
