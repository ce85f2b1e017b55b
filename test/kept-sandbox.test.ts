import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { quoteAll } from '../common/shell-quote.ts';
import { netnsBackend } from '../orchestrator/lab/netns/backend.ts';
import { resolverAddress } from '../orchestrator/lab/network.ts';
import { LAB_DIR } from '../orchestrator/paths.ts';
import { packagedBuilds } from '../orchestrator/software/packaged.ts';

const builds = (await packagedBuilds()).filter(({ driver }) => ['bind', 'unbound'].includes(driver));
const dir = `${LAB_DIR}/own`;
let lab = {};

beforeAll(async () => {
  const hosts = [0, 1].map((slot) => ({
    ...{ name: `seat${slot}`, network: 'resolvers', mtu: 1500, builds },
    addresses: Object.values(resolverAddress(slot)),
  }));
  lab = await netnsBackend.open({ hosts, files: { 'own/log': '' }, gatewayRules: '' });
});
afterAll(() => lab.close());

async function run(host, script) {
  const [program, ...args] = lab.command(host, script);
  return (await execa(program, args)).stdout;
}

const perl = (build, code, host = 'seat0') =>
  run(host, quoteAll(lab.launch(host, build, dir, ['perl', '-le', code, build.program])));

const WRITABLE = `print for grep { open my $file, '>', "$_/probe" and unlink "$_/probe" }
  qw(/ /tmp /run /dev /dev/shm /etc /usr /usr/sbin .)`;

test.each(builds)('$id can write only in the lab, where its repeats share a sandbox', async (build) => {
  expect(await perl(build, WRITABLE)).toBe('.');
});

test("a program in a shared sandbox has its own host's network, a clean environment and no profiled path", async () => {
  const show = `print for readlink('/proc/self/ns/net'), readlink('/proc/self/cwd'), $ENV{HOME},
    join(' ', sort keys %ENV), -x $ARGV[0] && $ARGV[0]`;
  for (const host of ['seat0', 'seat1']) {
    expect((await perl(builds[0], show, host)).split('\n')).toEqual([
      await run(host, 'readlink /proc/self/ns/net'),
      ...[dir, dir, 'HOME LC_ALL PATH RES_OPTIONS', '/dev/rootlab/named'],
    ]);
  }
});

test('a build with an environment or config of its own gets a sandbox of its own', async () => {
  expect(await perl({ ...builds[0], env: { OWN: 'yes' } }, 'print $ENV{OWN}')).toBe('yes');
  expect(await perl({ ...builds[0], config: ['dump-file "/tmp/dump";'] }, WRITABLE)).toContain('/tmp\n');
});
