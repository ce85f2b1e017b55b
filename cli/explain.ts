import { join } from 'node:path';
import type { Command } from 'commander';
import { standardOutput } from '../analysis/report/formats.ts';
import { toText } from '../analysis/tables/text.ts';
import { count } from '../common/count.ts';
import { InputError } from '../common/input-error.ts';
import { CHANGE_NAMES, UNCHANGED } from '../experiments/explain/changes.ts';
import { type Explanation, findEffects } from '../experiments/explain/effects.ts';
import { addOtherConditions, explain } from '../experiments/explain/scenario.ts';
import { explanationsToBlocks } from '../experiments/explain/text.ts';
import { labelOf, oneCell } from '../orchestrator/study/combinations.ts';
import { loadStudy, type Study } from '../orchestrator/study/study.ts';
import { planStudy, type RunStudyOptions, runStudy } from '../orchestrator/sweep/run-study.ts';
import { addStudyFlags, CELL_FLAGS, jobsOption, studyFlags } from './study-flags.ts';

const DEFAULT_OUT = join('results', 'explain');

/** The unchanged cell runs this often, in stages, until it has failed often enough to give a rate. */
const STAGES = [16, 64, 192];
const ENOUGH_FAILURES = 12;

/** Each change runs so often that the unchanged rate would give this many failures, within these bounds. */
const CHANGE_RUNS = { failures: 9, least: 12, most: 96 };

const failing = (explanations: Explanation[]) => explanations.filter(({ symptom }) => symptom);

function runsPerChange(explanations: Explanation[]): number {
  const needed = explanations.map(
    ({ unchanged }) => (CHANGE_RUNS.failures * unchanged.runs) / unchanged.hits,
  );
  return Math.min(CHANGE_RUNS.most, Math.ceil(Math.max(CHANGE_RUNS.least, ...needed)));
}

/** A resolver of the user's own may have no way to take a change, such as a hints file. */
async function findPossibleChanges(study: Study, settings: RunStudyOptions): Promise<string[]> {
  const possible: string[] = [];
  for (const change of CHANGE_NAMES) {
    try {
      await planStudy(explain, { ...study, repeat: 1 }, { ...settings, cases: [change] });
      possible.push(change);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`The change ${change} is left out. ${error.message}`);
    }
  }
  return possible;
}

async function run(flags: { out?: string; jobs?: number; repeat?: string } & Record<string, unknown>) {
  const lacking = ['scheme', 'resolver'].filter((name) => flags[name] === undefined);
  if (lacking.length > 0) {
    throw new InputError(
      `Say what to explain with --${lacking.join(' and --')}, such as --scheme 5.4 --resolver knot-resolver-5.7.`,
    );
  }
  const study = await loadStudy({ flags: studyFlags(flags) });
  const cell = oneCell(study, 'explain');
  const { widened, filter } = addOtherConditions(study);
  const settings = { out: flags.out ?? DEFAULT_OUT, jobs: flags.jobs, filter };
  const asked = new Set<string>();
  const runCases = async (cases: string[], repeat: number) => {
    const { results, cells, broken } = await runStudy(
      explain,
      { ...widened, repeat },
      { ...settings, cases },
    );
    for (const id of cells) asked.add(id);
    process.exitCode = broken || process.exitCode ? 1 : 0;
    return findEffects(results.runs.filter(({ cell }) => asked.has(cell.id)));
  };

  let found: Explanation[] = [];
  for (const repeat of flags.repeat ? [study.repeat] : STAGES) {
    if (found.length > 0 && failing(found).length === 0 && repeat === STAGES.at(-1)) break;
    console.error(`Running the cell unchanged, ${count(repeat, 'time')} in all.`);
    found = await runCases([UNCHANGED], repeat);
    const hits = failing(found).map(({ unchanged }) => unchanged.hits);
    if (process.exitCode || (hits.length > 0 && Math.min(...hits) >= ENOUGH_FAILURES)) break;
  }
  if (failing(found).length > 0) {
    const repeat = flags.repeat ? study.repeat : runsPerChange(failing(found));
    console.error(`Running each change ${count(repeat, 'time')}.`);
    // A change that cannot be planned stops the study before any lab starts.
    found = await runCases(CHANGE_NAMES, repeat).catch(async (error) => {
      if (!(error instanceof InputError)) throw error;
      const possible = await findPossibleChanges(widened, settings);
      if (possible.length === CHANGE_NAMES.length) throw error;
      return runCases(possible, repeat);
    });
  }
  process.stdout.write(toText(explanationsToBlocks(found, `of ${labelOf(cell)}`), standardOutput()));
  console.error(`The captures are in ${settings.out}; open ${join(settings.out, 'report.html')}.`);
}

export function register(program: Command): void {
  const command = program
    .command('explain')
    .description('repeat a failure with one thing changed at a time, and say which changes cure it');
  addStudyFlags(command, CELL_FLAGS)
    .option(
      '--repeat <n>',
      'run the cell, and each change, this many times (default: more often for a rarer failure)',
    )
    .addOption(jobsOption())
    .option('--out <dir>', `the results folder (default: ${DEFAULT_OUT})`)
    .addHelpText(
      'after',
      `
--scheme and --resolver are required, and the default server is the system "current". The changes are
validation, QNAME minimisation, hints, full glue, the IP family and the config.

Examples:
  rootlab explain --scheme 5.4 --server k-knot --resolver knot-resolver-5.7
  rootlab explain --scheme 5.3 --server current --resolver pdns-recursor-5.2`,
    )
    .action(run);
}
