import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { renderJunit } from '../analysis/expectations/junit.ts';
import { standardOutput } from '../analysis/report/formats.ts';
import { renderSummary } from '../analysis/report/terminal.ts';
import { applyKnown, findNowPassing } from '../analysis/results/known.ts';
import type { Run } from '../analysis/results/row.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import type { Study } from '../orchestrator/study/study.ts';
import { type RunStudyOptions, runStudy } from '../orchestrator/sweep/run-study.ts';
import { BISECT_EXIT, provideForBisect } from './bisect.ts';
import { dryRun } from './dry-run.ts';
import { checkJunitPath, writeJunit } from './junit-file.ts';
import { readKnownFile } from './known-file.ts';
import { fullOption } from './report-flags.ts';
import { addStudyFlags, jobsOption } from './study-flags.ts';
import { keepHeapLean } from './v8-flags.ts';

export interface RunFlags extends Record<string, unknown> {
  out?: string;
  jobs?: number;
  shard?: string;
  dryRun?: boolean;
  full?: boolean;
  debug?: true;
  junit?: string;
  known?: string;
  bisect?: true;
}

export const debugOption = (): Option =>
  new Option(
    '--debug',
    "turn on the resolvers' debug logs, and keep them whole with the files that they wrote",
  );

/** The flags of a command that a CI job can run on a resolver. */
export const addGateFlags = (command: Command): Command =>
  command
    .option('--junit <file>', 'also write the results as JUnit XML')
    .option(
      '--known <file>',
      'accepted failures, as a YAML list of { resolver, variant, reason }; one that now passes fails the run',
    )
    .option('--bisect', 'for "git bisect run": exit 125 if a compile or the lab fails, and 128 on bad input');

/** The flags of every command that fills a results folder. */
export const addRunFlags = (command: Command, defaultOut: string): Command =>
  addStudyFlags(command)
    .addOption(jobsOption())
    .addOption(fullOption())
    .addOption(debugOption())
    .option('--out <dir>', `the results folder (default: ${defaultOut})`)
    .option('--shard <i/n>', 'run only the i-th of n equal parts of the study')
    .option(
      '--dry-run',
      'run nothing: list the cells, and estimate the time and disk space for those that --out lacks',
    );

export type StudyRun = Awaited<ReturnType<typeof runStudy>> & { full?: boolean };

export const printSummary = ({ results, cells, full }: StudyRun): void =>
  void process.stdout.write(renderSummary(results, { ...standardOutput(), cells, full }));

/** A gate says what the rows of a command mean to a CI job. */
export interface Gate {
  fails(runs: Run[]): boolean;
  junit(runs: Run[]): string;
}

export const gateOfSteps = (title: string): Gate => ({
  fails: (runs) => runs.some(({ row }) => row.result === 'fail'),
  junit: (runs) => renderJunit(title, runs),
});

function exitCodeOf({ broken, runs }: StudyRun, { bisect }: RunFlags, gate?: Gate): number {
  const isJudged = runs.some(({ row }) => row.result === 'pass' || row.result === 'fail');
  if (bisect && !broken && !isJudged) console.error('Nothing passed or failed, so this commit is skipped.');
  if (bisect && (broken || !isJudged)) return BISECT_EXIT.broken;
  return Number(broken || findNowPassing(runs).length > 0 || Boolean(gate?.fails(applyKnown(runs))));
}

/** Runs a study for a command, and sets the exit code. Gives nothing after a dry run. */
export async function runStudyCommand(
  experiment: Experiment,
  study: Study,
  flags: RunFlags,
  { gate, ...more }: Partial<RunStudyOptions> & { gate?: Gate } = {},
  print: (outcome: StudyRun) => void = printSummary,
): Promise<StudyRun | undefined> {
  if (flags.junit !== undefined) checkJunitPath(flags.junit);
  const known = flags.known === undefined ? undefined : readKnownFile(flags.known);
  const settings = {
    ...more,
    out: flags.out ?? more.out ?? join('results', study.name),
    jobs: flags.jobs,
    shard: flags.shard,
    debug: flags.debug,
    known: known?.list,
    // A commit may change a file that no fingerprint covers, such as a script's module.
    again: flags.bisect ?? more.again,
  };
  if (flags.dryRun) return void (await dryRun(experiment, study, settings));
  keepHeapLean(80);
  if (flags.bisect) await provideForBisect(study);
  const outcome = await runStudy(experiment, study, settings);
  if (gate && flags.junit !== undefined) writeJunit(flags.junit, gate.junit(applyKnown(outcome.runs)));
  known?.warnOfUnused(outcome.runs);
  print({ ...outcome, full: flags.full });
  console.error(`Results are in ${settings.out}; open ${join(settings.out, 'report.html')}.`);
  process.exitCode = exitCodeOf(outcome, flags, gate);
  return outcome;
}
