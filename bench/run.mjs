// npm run bench [-- SUITE [PART...]]: the benchmarks of sweeps and captures, or one suite; vm only runs if named.
import { $, path } from 'zx';

const SUITES = ['sweeps', 'captures', 'vm'];
const [suite, ...parts] = process.argv.slice(2);

if (suite && !SUITES.includes(suite)) {
  console.error(`Unknown suite "${suite}". Choose from ${SUITES.join(', ')}.`);
  process.exit(2);
}
for (const name of suite ? [suite] : ['sweeps', 'captures']) {
  const script = path.join(import.meta.dirname, `${name}.mjs`);
  const { exitCode } = await $({ stdio: 'inherit', nothrow: true })`${process.execPath} ${script} ${parts}`;
  process.exitCode ||= exitCode;
}
