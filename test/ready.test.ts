import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT_KSKS, recordsOfKsk } from '../zones/root-ksks.ts';
import { PROJECT, readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const OLD = recordsOfKsk(ROOT_KSKS[1]);

const readAll = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, 'latin1'));

/** Runs the first of these files as the config, under `today` alone. */
async function ready(name, files, ...flags) {
  const [sysroot, out] = [join(dir, name), join(dir, `${name}-results`)];
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(sysroot, path)), { recursive: true });
    writeFileSync(join(sysroot, path), text);
  }
  const args = [
    'ready',
    Object.keys(files)[0],
    '--sysroot',
    sysroot,
    '--case',
    'today',
    '--out',
    out,
    ...flags,
  ];
  const { stdout, stderr, exitCode } = await rootlab(args);
  expect(readAll(sysroot).sort()).toEqual(Object.values(files).sort());
  const results = Object.fromEntries(readRows(out).map((row) => [row.case, row.result ?? row.status]));
  return { said: `${stdout} ${stderr}`.replace(/\s+/g, ' '), exitCode, results, out };
}

test.concurrent('each view of a config is asked by a client that it allows', async () => {
  const [sysroot, out] = [join(PROJECT, 'test/data/configs/bind'), join(dir, 'views')];
  const args = ['/etc/bind/named.conf', '--sysroot', sysroot, '--resolver', 'bind-9.18', '--case', 'today'];
  expect((await rootlab(['ready', ...args, '--out', out])).exitCode).toBe(0);
  const rows = readRows(out).map(
    ({ resolver, variant, result }) => `${resolver.split('+')[1]} ${variant} ${result}`,
  );
  expect(rows.sort()).toEqual(['customers today pass', 'office today pass']);
  expect(readAll(out).join()).not.toContain('stale-answer-enable');
});

test.concurrent('saved state with the old key alone fails, and the advice mends it', async () => {
  const { said, exitCode, results } = await ready('state', {
    '/etc/unbound/unbound.conf': 'include: "/etc/unbound/conf.d/*.conf"\r\n',
    '/etc/unbound/conf.d/own.conf':
      'server:\r\n port: 5335\r\n username: dns\r\n logfile: /var/log/dns/log\r\n auto-trust-anchor-file: /var/lib/dns/root.key\r\n',
    '/var/lib/dns/root.key': `; autotrust trust anchor file\n;;id: . 1\n${OLD.dnskey} ;;state=2 [  VALID  ] ;;count=0 ;;lastchange=1588890386\n`,
  });
  expect([exitCode, results]).toEqual([1, { today: 'fail', 'today-advice': 'pass' }]);
  expect(said).toContain('not ready since 2026-10-11');
  expect(said).toContain('leave only this line in /var/lib/dns/root.key: `. IN DS 38696 8 2 683D');
});

test.concurrent.each([
  ['pdns-recursor-4.8', { today: 'fail', 'today-advice': 'pass' }],
  ['pdns-recursor-5.2', { today: 'pass' }],
])('%s has the twins of its own built-in keys', async (id, expected) => {
  const files = { '/etc/powerdns/recursor.conf': 'dnssec=validate\nsetuid=pdns\n' };
  expect((await ready(id, files, '--resolver', id)).results).toEqual(expected);
});

test.concurrent.each([
  ['forwards', 'forward-zone:\n name: "."\n forward-addr: 192.0.2.1\n'],
  ['without validating', 'server:\n verbosity: 1\n'],
])('a config gets no verdict if the lab finds "%s"', async (reason, text) => {
  const { said, exitCode, results } = await ready(reason, { '/unbound.conf': text });
  expect([exitCode, results]).toEqual([1, { today: 'observed' }]);
  expect(said).toContain(reason);
});

test.concurrent('a config that will not start gets no verdict, and its error shows no secret', async () => {
  const text = 'options { };\nkey k { algorithm hmac-sha256; secret "hunter2" hunter2; };\n';
  const { said, exitCode, results, out } = await ready('broken', { '/named.conf': text });
  expect([exitCode, results]).toEqual([1, { today: 'error' }]);
  expect(said).toContain('/named.conf:2');
  expect(said).toContain('[hidden]');
  expect(said + readAll(out)).not.toContain('hunter2');
});

test.concurrent("under config: debian, each family validates with its package's files", async () => {
  const [file, out] = [join(dir, 'ask.yaml'), join(dir, 'debian')];
  writeFileSync(
    file,
    'title: Ask\nservers: k-nsd\nsteps: [{ wait: 1s }, { ask: probe, expect: { ad: true } }]',
  );
  const resolvers = 'bind-9.16,unbound-1.13,pdns-recursor-5.2,knot-resolver-5.7';
  await rootlab(['experiment', file, '--config', 'debian', '--resolver', resolvers, '--out', out]);
  expect(readRows(out).map(({ config, result }) => `${config} ${result}`)).toEqual(
    Array(4).fill('debian pass'),
  );
});

test.concurrent('a resolver that refuses the client, or trusts only the real root, has that as its cause', async () => {
  const builds = {
    closed: { driver: 'unbound', suite: 'trixie', config: 'access-control: 172.20.0.0/24 refuse' },
    real: { driver: 'unbound', suite: 'trixie', config: `trust-anchor: "${OLD.ds}"` },
  };
  const study = {
    servers: 'k-nsd',
    schemes: '5.1',
    wait: 0.3,
    resolvers: Object.keys(builds),
    define: { builds },
  };
  const steps = [{ ask: 'probe', expect: { rcode: 'NOERROR' } }];
  for (const [command, more] of Object.entries({ sweep: {}, experiment: { title: 'Ask', steps } })) {
    const [file, out] = [join(dir, `own-${command}.yaml`), join(dir, command)];
    writeFileSync(file, JSON.stringify({ ...study, ...more }));
    await rootlab([command, file, '--out', out]);
    const causes = readRows(out).map(({ cause }) => cause.split(';')[0]);
    expect(causes).toEqual(['answered REFUSED to the client', "trusts no key of the lab's root"]);
  }
});
