// Measures what a cell costs beyond its waits, once the VMs are up. It exits 1 if the target is missed.
// Run it after a build: node bench/vm.mjs [--runs N]. VMs that it has to boot, it removes again.
import { $, argv, fs, os, path } from 'zx';

const MOST_SECONDS = 60;
const WAIT = 5;
/** Before the first test query, and after each of the two answers. */
const WAITS = 3;
const RESOLVERS = 'bind-9.18*,unbound-1.17*,pdns-recursor-4.8*,knot-resolver-5.6*';

const runs = Number(argv.runs ?? 3);
const rootlab = [process.execPath, path.resolve(import.meta.dirname, '../bin/rootlab.js')];
const out = await fs.mkdtemp(path.join(os.tmpdir(), 'rootlab-bench-'));
const cell = ['--scheme', '5.3', '--server', 'c-bind', '--resolver', RESOLVERS, '--wait', WAIT, '--out', out];

/** The whole command counts: its start, the cell, and the report. */
async function secondsBeyondWaits() {
  const { duration } = await $({ quiet: true })`${rootlab} run ${cell} --backend vagrant`;
  return duration / 1000 - WAITS * WAIT;
}

const status = async () => (await $`${rootlab} vm status`).stdout;
const hadVms = (await status()).startsWith('Provider');
try {
  console.error('Running one cell that does not count, to boot and provision the VMs.');
  await secondsBeyondWaits();
  const costs = [];
  while (costs.length < runs) costs.push(await secondsBeyondWaits());
  const worst = Math.max(...costs);
  console.log((await status()).split('\n')[0]);
  console.log(`${os.availableParallelism()} cores, load ${os.loadavg()[0].toFixed(1)}`);
  console.log(`A cell beyond its waits: ${costs.map((cost) => cost.toFixed(1)).join(', ')} s`);
  console.log(`Target: at most ${MOST_SECONDS} s. ${worst <= MOST_SECONDS ? 'Met.' : 'Missed.'}`);
  process.exitCode = worst <= MOST_SECONDS ? 0 : 1;
} finally {
  if (!hadVms) await $`${rootlab} vm down`;
  await fs.remove(out);
}
