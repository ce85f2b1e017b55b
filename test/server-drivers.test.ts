import { execa } from 'execa';
import { afterAll, beforeAll, expect, onTestFailed, test, vi } from 'vitest';
import { both } from '../common/address-pair.ts';
import { quoteAll } from '../common/shell-quote.ts';
import { GATEWAY } from '../orchestrator/lab/lab.ts';
import { netnsBackend } from '../orchestrator/lab/netns/backend.ts';
import { serverAddress } from '../orchestrator/lab/network.ts';
import { LAB_DIR } from '../orchestrator/paths.ts';
import { PID_FILE } from '../orchestrator/software/drivers/driver.ts';
import { canServe, serverDriver } from '../orchestrator/software/drivers/index.ts';
import { packagedBuilds } from '../orchestrator/software/packaged.ts';

const ZONE = `. 60 IN SOA a.root. n.root. 1 1800 900 604800 60
. 60 IN NS a.root.
a.root. 60 IN A 192.0.2.1
example. 60 IN NS ns.elsewhere.example.
ns.elsewhere.example. 60 IN A 192.0.2.2
`;

/** Counts what servers send to anyone but each other and the gateway. */
const RULES = `table inet test { counter stray {}
  chain in { type filter hook prerouting priority 0; fib daddr type != local meta l4proto { tcp, udp } counter name stray; }
}`;

// Each build runs three times on one host: alone, as a primary, and as that primary's secondary.
const trios = (await packagedBuilds()).filter(canServe).map((build, index) => {
  const [alone, primary, secondary] = [0, 1, 2].map((role) => ({
    build,
    name: `${build.id}-${role}`,
    address: serverAddress(3 * index + role),
  }));
  alone.options = { settings: { ednsSize: 1400 } };
  primary.options = { primary: { notify: [secondary.address[4]] } };
  secondary.options = { secondaryOf: primary.address[4] };
  return { id: build.id, alone, primary, secondary };
});
const servers = trios.flatMap(({ alone, primary, secondary }) => [alone, primary, secondary]);

let lab = {};
const dirOf = ({ name }) => `${LAB_DIR}/${name}`;

function run(host, script) {
  const [program, ...args] = lab.command(host, script);
  return execa(program, args, { reject: false, all: true, stdin: 'ignore' });
}

const ask = async (address, question) => (await run(GATEWAY, `kdig +retry=0 @${address} ${question}`)).all;
const hasSerial = ({ address }, serial) =>
  vi.waitFor(async () => expect(await ask(address[4], '+tcp . SOA')).toContain(`n.root. ${serial} `), {
    timeout: 20_000,
    interval: 200,
  });

function start(server) {
  const command = quoteAll(lab.launch('servers', server.build, dirOf(server), server.argv));
  void run('servers', `${command} >${dirOf(server)}/log 2>&1`);
  onTestFailed(async () => console.error((await run('servers', `tail ${dirOf(server)}/log`)).all));
  return hasSerial(server, 1);
}

beforeAll(async () => {
  const files = {};
  for (const server of servers) {
    const { build, name, address, options } = server;
    const zones = [{ origin: '.', file: `${LAB_DIR}/${name}.zone` }];
    const common = { dir: dirOf(server), addresses: both(address), zones, settings: {} };
    const launch = serverDriver(build).launch(build, { ...common, ...options });
    server.argv = launch.argv;
    files[`${name}.zone`] = ZONE;
    for (const [file, text] of Object.entries(launch.files)) files[`${name}/${file}`] = text;
  }
  const addresses = servers.flatMap(({ address }) => both(address));
  const hosts = [{ name: 'servers', network: 'servers', addresses, mtu: 1500, builds: [] }];
  lab = await netnsBackend.open({ hosts, files, gatewayRules: RULES });
});
afterAll(() => lab.close());

test.each(trios)('$id serves the root with its EDNS size, and allows a transfer', async ({ alone }) => {
  await start(alone);
  for (const address of both(alone.address)) {
    expect(await ask(address, '+edns . NS')).toMatch(/Flags: qr aa rd;.*UDP size: 1400 B/s);
  }
  expect(await ask(alone.address[4], '. AXFR')).toMatch(/\sSOA\s.*\sNS\s.*\sSOA\s/s);
});

test.each(trios)(
  '$id reloads on SIGHUP, and its NOTIFY reaches a secondary',
  async ({ primary, secondary }) => {
    await start(primary);
    await start(secondary);
    const zone = `${dirOf(primary)}.zone`;
    const change = `sed -i 's/n.root. 1 /n.root. 2 /' ${zone}; touch -d '+2 seconds' ${zone}`;
    await run('servers', `${change}; kill -HUP $(cat ${dirOf(primary)}/${PID_FILE})`);
    await hasSerial(secondary, 2);
  },
);

test('no server has sent anything elsewhere', async () => {
  const counted = async () => (await run(GATEWAY, 'nft list counter inet test stray')).all;
  expect(await counted()).toContain('packets 0 ');
  await run('servers', 'kdig +retry=0 +timeout=1 @192.0.2.2 . NS');
  expect(await counted()).toContain('packets 1 ');
});
