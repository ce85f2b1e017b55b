import { chmodSync, cpSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { loadCapture } from '../analysis/capture/read.ts';
import { cachePath } from '../orchestrator/paths.ts';
import { BIN, PROJECT, readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const SMALL = ['--scheme', '5.1', '--server', 'k-knot', '--wait', '0.5'];
const EACH_FAMILY = 'bind-9.20,unbound-1.13,pdns-recursor-5.2,knot-resolver-5.6';
const shell = (flags, script) =>
  rootlab(['shell', '--resolver', 'unbound-1.17*', ...flags, '--', 'sh', '-c', script]);

test('nothing in the lab reaches the network around it', async () => {
  // The network around it is a namespace of this test's own, in which one address listens.
  const outside = '192.0.2.1';
  const config = ['forward-zone:', 'name: "example."', `forward-addr: ${outside}`];
  const builds = { leaky: { driver: 'unbound', suite: 'bookworm', config } };
  writeFileSync(join(dir, 'leaky.yaml'), JSON.stringify({ define: { builds } }));
  const listener = `require('dgram').createSocket('udp4').bind(53)
    .on('listening', () => console.log('listening'))
    .on('message', (query) => console.log(query.toString('latin1', 13, 13 + query[12])))`;
  const ask = (name) => `kdig +retry=0 +timeout=1 @${outside} ${name} >/dev/null 2>&1`;
  const script = `PATH=$PATH:/usr/sbin; ip link set lo up; ip address add ${outside}/32 dev lo
    "$0" -e "$2" >heard & listener=$!
    until [ -s heard ]; do sleep 0.1; done
    "$0" "$1" sweep ${SMALL.join(' ')} --local leaky.yaml --resolver leaky --out leaky >&2
    "$0" "$1" shell ${SMALL.join(' ')} --resolver unbound -- sh -c '${ask('gateway')}; ip route; ip -6 route'
    ${ask('control')}; kill $listener`;
  const { stdout } = await execa('unshare', ['-Urn', 'sh', '-c', script, process.execPath, BIN, listener], {
    cwd: dir,
  });

  const { messages } = await loadCapture(join(dir, 'leaky', readRows(join(dir, 'leaky'))[0].capture));
  expect(messages.filter(({ destination }) => destination === outside).length).toBeGreaterThan(0);
  expect(readFileSync(join(dir, 'heard'), 'utf8')).toBe('listening\ncontrol\n');
  expect(stdout).toContain('172.21.0.0/16 dev gs');
  expect(stdout).not.toMatch(/default|via/);
});

test('a sweep runs as a user who is not root', async () => {
  const flags = [
    'sweep',
    ...SMALL,
    '--server',
    'x7,c-bind',
    '--resolver',
    EACH_FAMILY,
    '--out',
    join(dir, 'user/out'),
  ];
  mkdirSync(join(dir, 'user'));
  if (process.getuid() !== 0) await rootlab(flags);
  else {
    // Root's home is closed to others, so the project and the suites are shown at another place.
    for (const name of ['project', 'user/cache/suites']) mkdirSync(join(dir, name), { recursive: true });
    cpSync(process.execPath, join(dir, 'node'), { dereference: true });
    chmodSync(dir, 0o755);
    const script = `chown -R 65534:65534 user && mount --bind "$1" project && mount --bind "$2" user/cache/suites &&
      shift 2 && exec setpriv --reuid=65534 --regid=65534 --clear-groups env -i PATH=/usr/bin:/bin \\
      ROOTLAB_CACHE=$PWD/user/cache ./node project/bin/rootlab.js "$@"`;
    await execa('unshare', ['-m', 'sh', '-c', script, 'sh', PROJECT, cachePath('suites'), ...flags], {
      cwd: dir,
    });
  }
  expect(statSync(join(dir, 'user/out/metrics.json')).uid).not.toBe(0);
  const rows = readRows(join(dir, 'user/out'));
  expect(rows).toHaveLength(3 * 4);
  for (const row of rows) expect(row).toMatchObject({ status: 'ok', resolved: [true, true] });
});

test('a letter with several set-ups spreads its queries over them', async () => {
  const script = 'for i in $(seq 60); do kdig +short @193.0.14.129 CH TXT version.bind; done';
  const { stdout } = await shell([], script);
  expect([...new Set(stdout.split('\n'))].sort()).toEqual([
    expect.stringMatching(/^"9\./),
    expect.stringMatching(/^"Knot DNS/),
    expect.stringMatching(/^"NSD/),
  ]);
});

test("a set-up's MSS and MTU bound the packets that reach a resolver", async () => {
  // Held to 512 bytes, BIND primes over TCP, and under 5.3 NSD's answer fills several segments.
  const only = (other) => ({
    driver: 'bind',
    suite: 'bullseye',
    config: [`server ${other} { bogus yes; };`, 'edns-udp-size 512;'],
  });
  const builds = { v4: only('::/0'), v6: only('0.0.0.0/0') };
  const servers = {
    narrow: { base: 'k-nsd', mtu: 1480 },
    clamped: { base: 'k-nsd', 'mss-v4': 900, 'mss-v6': 1000 },
  };
  const study = { schemes: '5.3', servers: 'k-nsd,narrow,clamped', resolvers: 'v4,v6', wait: 0.3 };
  writeFileSync(join(dir, 'sizes.yaml'), JSON.stringify({ ...study, define: { builds, servers } }));
  await rootlab(['sweep', 'sizes.yaml', '--out', 'sizes'], { cwd: dir });
  const largest = {};
  for (const { server, resolver, capture, resolverAddresses } of readRows(join(dir, 'sizes'))) {
    const filter = `tcp and (host ${resolverAddresses.join(' or ')})`;
    const { stdout } = await execa('tcpdump', ['-enqr', '-', filter], {
      inputFile: join(dir, 'sizes', capture),
      env: { PATH: `${process.env.PATH}:/usr/sbin` },
    });
    const frames = [...stdout.matchAll(/, length (\d+):/g)].map(([, length]) => Number(length));
    largest[`${server} ${resolver.slice(-2)}`] = Math.max(...frames) - 14;
  }
  expect(largest).toMatchObject({
    'k-nsd v4': 1500,
    'narrow v4': 1480,
    'clamped v4': 940,
    'clamped v6': 1060,
  });

  const listed = JSON.parse((await rootlab(['list', 'servers', '--json'])).stdout);
  expect(listed.filter(({ mtu, mss }) => mtu || mss)).toMatchObject([
    { id: 'e-bind', mtu: 1480 },
    { id: 'h-nsd', mss: { 6: 1220 } },
  ]);
});

test('shell says who is where, has dig and tcpdump, and passes the exit code on', async () => {
  const script = `timeout 20 tcpdump -c 1 -ni gr udp 2>listening & until grep -q listening listening; do sleep 0.1; done
    dig +short @172.20.0.3 example. A; wait; exit 7`;
  const { stdout, stderr, exitCode } = await shell(['--scheme', '5.4'], `cd /run/lab; ${script}`);
  expect(stderr).toMatch(/unbound-1\.17\S* +172\.20\.0\.3 +fd00::20:0:3/);
  expect(stdout).toMatch(/^185\.49\.142\.42$/m);
  expect(stdout).toMatch(/172\.20\.0\.1\.\d+ > 172\.20\.0\.3\.53/);
  expect(exitCode).toBe(7);
  expect(await shell(['--scheme', 'all'], 'true')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/one cell/),
  });
});
