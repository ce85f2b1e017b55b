import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { beforeAll, expect, test, vi } from 'vitest';
import { commandFor } from '../../analysis/report/html/command.ts';
import { loadResults } from '../../analysis/results/load.ts';
import * as experiment from '../../cli/experiment.ts';
import * as run from '../../cli/run.ts';
import * as sweep from '../../cli/sweep.ts';
import { EXPERIMENTS } from '../../experiments/index.ts';
import { listLibrary } from '../../orchestrator/scenario/library.ts';
import { scratch } from '../cli.ts';

// Cells are planned and saved as ever, but no lab starts: only their identity is under test.
const ran = vi.hoisted(() => []);
vi.mock('../../orchestrator/sweep/run-jobs.ts', () => ({
  prepareJobs: async () => {},
  async runJobs(jobs) {
    const nothing = {
      files: {},
      failedResolvers: new Map(),
      gaps: new Map(),
      log: { marks: [], outputs: {} },
      error: 'not run',
    };
    for (const job of jobs) await job.finish(await job.buildScenario(), nothing);
  },
}));
vi.mock('../../orchestrator/sweep/run-study.ts', async (original) => {
  const real = await original();
  const runStudy = async (...args) => {
    const outcome = await real.runStudy(...args);
    ran.splice(0, ran.length, ...outcome.cells);
    return { ...outcome, broken: false };
  };
  return { ...real, runStudy };
});

const dir = scratch();
const errors = vi.spyOn(console, 'error').mockImplementation(() => {});
vi.spyOn(console, 'log').mockImplementation(() => {});
vi.spyOn(process.stdout, 'write').mockReturnValue(true);

/** Gives the ids of the cells that a command ran. */
async function rootlab(cwd, args) {
  process.chdir(cwd);
  const program = new Command().exitOverride();
  for (const command of [sweep, run, experiment]) command.register(program);
  await program.parseAsync(args, { from: 'user' });
  return [...ran];
}

async function runAgain(out, { row, cell }) {
  const { stdout } = await execa('sh', ['-c', `printf '%s\\n' ${commandFor(row, cell)}`]);
  return rootlab(join(dir, out), stdout.split('\n').slice(1));
}

const zone = (serial) => `. 60 SOA a. b. ${serial} 2 3 4 5\ncom. 60 NS a.gtld-servers.net.\n`;
const FILES = {
  "it's one.zone": zone(1),
  'two.zone': zone(2),
  'open.yaml': `define:
  schemes: { own: { base: 5.3, ttl: 60 } }
  builds: { mine: { driver: unbound, suite: bookworm, config: "prefetch: yes" } }
  servers: { first: &first { build: nsd, edns-size: 1400 }, second: { <<: *first, base: first, mtu: 1400 } }
  systems: { mixed: { base: current, k: second } }`,
  'redefine.yaml': 'define: { servers: { k-nsd: { build: knot } } }',
  'hush-operator.yaml': `define:
  servers: { hush-one: { base: k-knot, confidential: yes }, hush-two: { base: hush-one, edns-size: 1300 } }
  systems: { private: { base: current, b: hush-two } }`,
};

const ONE = ['--scheme', '5.3', '--server', 'k-nsd', '--resolver', 'unbound-1.17'];
const own = (flags) => ONE.map((word, index) => flags[ONE[index - 1]] ?? word);

const SWEEPS = {
  'the defaults': ONE,
  'a root zone': [...ONE, '--root-zone', "it's one.zone"],
  'every condition': [
    ...ONE,
    ...'--addresses real --hints file --clock skewed --tcp blocked --config stock'.split(' '),
  ],
  'a wait and repeats': [...ONE, '--wait', '1.5', '--repeat', '2'],
  'a scheme, build and system of a local file': [
    ...own({ '--scheme': 'own', '--server': 'mixed', '--resolver': 'mine' }),
    ...['--local', 'open.yaml'],
  ],
  'a confidential set-up and system of a local file': [
    ...own({ '--server': 'hush-two,private' }),
    ...['--local', 'hush-operator.yaml'],
  ],
  'a confidential set-up of a study file': ['hush-operator.yaml', ...own({ '--server': 'hush-one' })],
  'a redefined set-up and another root zone': ['redefine.yaml', ...ONE, '--root-zone', 'two.zone'],
};

// All go into one folder, whose own study.yaml then tells of the last alone.
const cellsOf = new Map();
beforeAll(async () => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(dir, name), text);
  for (const [kind, args] of Object.entries(SWEEPS))
    cellsOf.set(kind, await rootlab(dir, ['sweep', ...args, '--out', 'all']));
});

const runsOf = async (out, ids) =>
  (await loadResults([join(dir, out)])).runs.filter(({ cell }) => ids.includes(cell.id));

test.each(Object.keys(SWEEPS))("a report's command gives the same cell with %s", async (kind) => {
  const runs = await runsOf('all', cellsOf.get(kind));
  expect(runs).toHaveLength(cellsOf.get(kind).length);
  for (const one of runs)
    expect((await runAgain('all', one)).slice(one.row.repeat - 1)).toEqual([one.cell.id]);
});

test('of a cell with several resolvers, it runs one, and leaves the captures of the report alone', async () => {
  const args = ['sweep', ...own({ '--resolver': 'unbound' }), '--out', 'several'];
  const before = await runsOf('several', await rootlab(dir, args));
  expect(await runsOf('several/again', await runAgain('several', before[0]))).toHaveLength(1);
  expect((await loadResults([join(dir, 'several')])).runs).toEqual(before);
});

const WITH_METRICS = listLibrary().filter(({ id }) => ['dname', 'large-response', 'validation'].includes(id));

test.each([...EXPERIMENTS, ...WITH_METRICS])(
  "a report's command gives the same cell of $id",
  async ({ id, cases }) => {
    const args = ['--resolver', 'mine', '--local', 'open.yaml', '--scheme', '5.3', '--out', id];
    if (id !== 'root-cache') args.push('--root-zone', 'two.zone');
    const ids = await rootlab(dir, ['experiment', id, ...args, ...(cases ? ['--case', cases.at(-1)] : [])]);
    const last = (await runsOf(id, ids)).at(-1);
    expect((await runAgain(id, last)).slice(last.row.repeat - 1)).toEqual([last.cell.id]);
  },
);

test("a report's command gives the same cell of an experiment file, even after the file has changed", async () => {
  const text = (seconds) => `hints-file: own.hints
options: { pause: { about: seconds, min: 1, max: 9, default: 1 } }
servers: \${server}
cases: { one: { server: k-nsd }, two: { server: k-knot } }
steps: [{ wait: "\${wait}" }, { wait: "\${pause}" }, { wait: ${seconds}, name: rest }]`;
  const args = ['experiment', 'own.yaml', '--resolver', 'unbound-1.17', '--wait', '1.50', '--out', 'file'];
  args.push('--pause', '3');
  writeFileSync(join(dir, 'own.hints'), '. NS a.\na. A 198.41.0.4');
  writeFileSync(join(dir, 'own.yaml'), text(1));
  const ids = await rootlab(dir, args);
  writeFileSync(join(dir, 'own.yaml'), text(2));
  expect(new Set([...ids, ...(await rootlab(dir, args))]).size).toBe(4);
  const last = (await runsOf('file', ids)).at(-1);
  expect(last.cell.details.variables.pause).toBe('3');
  expect(await runAgain('file', last)).toEqual([last.cell.id]);
});

test('no file of the results names a confidential set-up or the file that defines it', () => {
  const files = readdirSync(join(dir, 'all'), { recursive: true, withFileTypes: true }).filter((e) =>
    e.isFile(),
  );
  expect(files.filter(({ name }) => name === 'study.yaml').length).toBeGreaterThan(8);
  for (const { parentPath, name } of files)
    expect(readFileSync(join(parentPath, name), 'utf8')).not.toContain('hush');
});

test('a root zone that has changed since gets a warning', async () => {
  const [one] = await runsOf('all', cellsOf.get('a root zone'));
  writeFileSync(join(dir, "it's one.zone"), zone(9));
  expect(await runAgain('all', one)).not.toContain(one.cell.id);
  expect(errors).toHaveBeenCalledWith(expect.stringMatching(/root zone was 1-\w+ and is now 9-/));
});
