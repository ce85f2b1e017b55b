// Times sweeps against their sleeps, and compares their findings with and without load.
// Run it after a build: node bench/sweeps.mjs [speed] [cube] [repeats] [serial] [busy] [tenfold]. It exits 1 if a target is missed.
import { spawn } from 'node:child_process';
import { argv, fs, os, path } from 'zx';
import { measure } from './measure.mjs';

const SLEEP_SECONDS = 15;
/** rootlab's own processes may take this much: CPU seconds for each cell, and megabytes at their peak. */
const MOST_OWN = { cpuPerCell: 0.5, megabytes: 300 };
const MOST_REPORT_SECONDS = 5;
const CUBE = ['--server', 'groups'];
/** Cells that hold each kind of failure, and no glue that is partial enough to leave an outcome to chance. */
const SLICE = ['--server', 'c-bind,x8', '--scheme', '5.1,5.3,5.4,5.6'];

const dir = argv.keep ? path.resolve(argv.keep) : await fs.mkdtemp(path.join(os.tmpdir(), 'rootlab-bench-'));

function report(name, text, met = true) {
  console.log(`${name.padEnd(30)} ${text}${met ? '' : '  MISSED'}`);
  if (!met) process.exitCode = 1;
}

async function sweep(name, flags, command = 'sweep') {
  const out = path.join(dir, name);
  await fs.remove(out);
  const result = await measure([command, ...flags, '--out', out], out);
  const cells = fs.readdirSync(path.join(out, 'cells')).length;
  const errors = result.rows.filter(({ status }) => status !== 'ok').length;
  return { ...result, out, cells, errors, speedUp: (cells * SLEEP_SECONDS) / result.seconds };
}

function reportSpeed(name, { seconds, speedUp, reruns, errors }, least = 0) {
  const text = `${seconds.toFixed(1)} s, ${speedUp.toFixed(2)} times as fast as its sleeps; ${reruns.length} reruns, ${errors} rows in error`;
  report(name, text, speedUp >= least && errors === 0);
  for (const why of reruns) console.log(`    rerun: ${why}`);
}

function reportCost({ cpu, ownCpu, cells, megabytes }) {
  const perCell = ownCpu / cells;
  const text = `${perCell.toFixed(2)} s of CPU a cell (the whole machine: ${(cpu / cells).toFixed(2)} s), ${megabytes.toFixed(0)} MB`;
  report("  rootlab's own processes", text, perCell < MOST_OWN.cpuPerCell && megabytes < MOST_OWN.megabytes);
}

/** The rows of the parallel cube, from this run or, with --keep, an earlier one. */
async function cubeRows() {
  const file = path.join(dir, 'cube/metrics.json');
  return fs.existsSync(file) ? fs.readJsonSync(file).rows : (await sweep('cube', CUBE)).rows;
}

/** Names each row whose finding differs. Some differ by chance on an idle machine too, so this sets no exit code. */
async function compare({ rows }) {
  const placeOf = ({ scheme, server, resolver }) => `${scheme} ${server} ${resolver}`;
  const findingOf = ({ moment, primed, resolved }) => `${moment} primed=${primed} resolved=${resolved}`;
  const cube = new Map((await cubeRows()).map((row) => [placeOf(row), findingOf(row)]));
  const ok = rows.filter(({ status }) => status === 'ok');
  const differing = ok.filter((row) => cube.get(placeOf(row)) !== findingOf(row));
  report('  equal to the parallel cube', `${ok.length - differing.length} of ${ok.length} rows`);
  for (const row of differing)
    console.log(`    ${placeOf(row)}: ${findingOf(row)}, parallel ${cube.get(placeOf(row))}`);
}

const PARTS = {
  async speed() {
    const one = await sweep('one', ['--server', 'k-knot', '--scheme', '5.4'], 'run');
    report(
      'run, one cell',
      `${one.seconds.toFixed(1)} s, ${(1 / one.speedUp).toFixed(2)} times its sleeps`,
      one.speedUp >= 0.8,
    );
    reportSpeed('sweep', await sweep('default', []), 2.5);
  },
  async cube() {
    const cube = await sweep('cube', CUBE);
    reportSpeed('sweep --server groups', cube, 6);
    reportCost(cube);
    const { seconds } = await measure(['report', cube.out], cube.out);
    report('  report on its 72 cells', `${seconds.toFixed(1)} s`, seconds < MOST_REPORT_SECONDS);
  },
  async repeats() {
    const repeated = await sweep('repeats', ['--repeat', '16']);
    reportSpeed('sweep --repeat 16', repeated, 13);
    reportCost(repeated);
  },
  async serial() {
    reportSpeed('sweep --jobs 1', await sweep('default-serial', ['--jobs', '1']));
    const serial = await sweep('cube-serial', [...CUBE, '--jobs', '1']);
    reportSpeed('sweep --server groups --jobs 1', serial);
    await compare(serial);
  },
  async busy() {
    await cubeRows();
    const spin = ['900', 'sh', '-c', 'while :; do :; done'];
    const loops = Array.from({ length: 4 }, () =>
      spawn('timeout', spin, { detached: true, stdio: 'ignore' }),
    );
    const busy = await sweep('busy', SLICE).finally(() => loops.map((loop) => loop.kill()));
    report(
      '8 cells beside 4 busy loops',
      `${busy.seconds.toFixed(1)} s; ${busy.reruns.length} reruns, ${busy.errors} rows in error`,
    );
    await compare(busy);
  },
  async tenfold() {
    const large = await sweep('tenfold', [...CUBE, '--repeat', '10']);
    reportSpeed('the cube ten times', large, 6);
    reportCost(large);
  },
};

try {
  const names = argv._.length > 0 ? argv._ : ['speed', 'cube', 'repeats'];
  const unknown = names.find((name) => !PARTS[name]);
  if (unknown) throw new Error(`Unknown part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`);
  console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node.js ${process.version}`);
  // The figures are for warm caches: signed zones, and programs that have been read from disk.
  await sweep('warm-up', ['--wait', '0', '--repeat', '1']);
  for (const name of names) await PARTS[name]();
} finally {
  if (!argv.keep) await fs.remove(dir);
}
