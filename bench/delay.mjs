// Measures how true the lab's delays are under load. It exits 1 if the target is missed.
// node bench/delay.mjs [--rate QUERIES_A_SECOND] [--seconds N] [--busy PROCESSES]
import { spawn } from 'node:child_process';
import { $, argv, fs, os, path } from 'zx';

// Node 20 cannot load TypeScript until it is bundled. The bundle looks for the package one folder up.
const project = path.resolve(import.meta.dirname, '..');
const out = fs.mkdtempSync(path.join(project, '.bench-'));
process.on('exit', () => fs.removeSync(out));
await $({ cwd: project, quiet: true })`npx tsdown bench/delay-parts.ts --no-config --no-dts --out-dir ${out}`;
const { askRoot, runInDelayLab, measureRoundTrips, toleranceOf, ROOT_ADDRESSES } = await import(
  path.join(out, 'delay-parts.mjs')
);

const { rate = 2000, seconds = 10, busy = 0 } = argv;
const DELAYS = { a: 5, b: 30, c: 100, d: 300 };
const LEAST_SHARE = 0.99;

const delays = Object.fromEntries(
  Object.entries(DELAYS).flatMap(([letter, ms]) =>
    ROOT_ADDRESSES[letter].alternative.map((one) => [one, ms]),
  ),
);
const count = rate * seconds;
const queries = askRoot({ addresses: Object.keys(delays), rate, count, linger: 500 });
const spin = ['-e', `for (const end = Date.now() + ${(seconds + 30) * 1000}; Date.now() < end; );`];
const loops = Array.from({ length: busy }, () =>
  spawn(process.execPath, spin, { detached: true, stdio: 'ignore' }),
);
const run = await runInDelayLab([{ kind: 'delay', delays }, queries]).finally(() =>
  loops.map((loop) => loop.kill()),
);
if (run.error) throw new Error(run.error);

const trips = measureRoundTrips(run.capture.messages, [{ changing: 0, from: 0, delays }]);
const isTrue = ({ asked, took }) => Math.abs(took - asked) <= toleranceOf(asked);
const percent = (some, all) => `${((100 * some) / all).toFixed(2)}%`;
console.log(
  `${count} queries at ${rate} a second, ${os.availableParallelism()} cores, ${busy} busy processes`,
);
console.log('Milliseconds beyond the delay:');
const rows = Object.values(DELAYS).map((ms) => {
  const own = trips.filter(({ asked }) => asked === ms);
  const errors = own.map(({ took }) => took - ms).sort((a, b) => a - b);
  const at = (share) => Number(errors[Math.round(share * (errors.length - 1))].toFixed(2));
  const within = percent(own.filter(isTrue).length, own.length);
  return [`${ms} ms`, { least: at(0), median: at(0.5), '99th': at(0.99), most: at(1), within }];
});
console.table(Object.fromEntries(rows));
const good = trips.filter(isTrue).length;
const met = trips.length === count && good >= LEAST_SHARE * count && !run.disturbance;
console.log(
  `${count - trips.length} lost. ${run.disturbance ? `Disturbed: ${run.disturbance}.` : 'Not disturbed.'}`,
);
console.log(`Target: 99% within 2 ms or 5%. ${percent(good, count)} were. ${met ? 'Met.' : 'Missed.'}`);
process.exitCode = met ? 0 : 1;
