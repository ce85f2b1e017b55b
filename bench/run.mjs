// npm run bench [-- SUITE [PART...]]: all benchmarks, or one suite; vm only runs if named.
import { $, path } from 'zx';

const SUITES = ['sweeps', 'captures', 'delay', 'clock', 'workloads', 'vm'];
const [suite, ...parts] = process.argv.slice(2);

if (suite && !SUITES.includes(suite)) {
  console.error(`Unknown suite "${suite}". Choose from ${SUITES.join(', ')}.`);
  process.exit(2);
}
for (const name of suite ? [suite] : SUITES.filter((one) => one !== 'vm')) {
  const script = path.join(import.meta.dirname, `${name}.mjs`);
  const { exitCode } = await $({ stdio: 'inherit', nothrow: true })`${process.execPath} ${script} ${parts}`;
  process.exitCode ||= exitCode;
}
