import { join } from 'node:path';
import type { Command } from 'commander';
import { renderJunit } from '../analysis/expectations/junit.ts';
import { standardOutput } from '../analysis/report/formats.ts';
import { renderSummary } from '../analysis/report/terminal.ts';
import type { Run } from '../analysis/results/row.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import type { Study } from '../orchestrator/study/study.ts';
import { type RunStudyOptions, runStudy } from '../orchestrator/sweep/run-study.ts';
import { dryRun } from './dry-run.ts';
import { checkJunitPath, writeJunit } from './junit-file.ts';
import { fullOption } from './report-flags.ts';
import { addStudyFlags, jobsOption } from './study-flags.ts';
import { keepHeapLean } from './v8-flags.ts';

export interface RunFlags extends Record<string, unknown> {
  out?: string;
  jobs?: number;
  shard?: string;
  dryRun?: boolean;
  full?: boolean;
  junit?: string;
}

/** The flags of every command that fills a results folder. */
export const addRunFlags = (command: Command, defaultOut: string): Command =>
  addStudyFlags(command)
    .addOption(jobsOption())
    .addOption(fullOption())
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

/** Runs a study for a command, and sets the exit code. Gives nothing after a dry run. */
export async function runStudyCommand(
  experiment: Experiment,
  study: Study,
  flags: RunFlags,
  { gate, ...more }: Partial<RunStudyOptions> & { gate?: Gate } = {},
  print: (outcome: StudyRun) => void = printSummary,
): Promise<StudyRun | undefined> {
  if (flags.junit !== undefined) checkJunitPath(flags.junit);
  const settings = {
    ...more,
    out: flags.out ?? more.out ?? join('results', study.name),
    jobs: flags.jobs,
    shard: flags.shard,
  };
  if (flags.dryRun) return void (await dryRun(experiment, study, settings));
  keepHeapLean(80);
  const outcome = await runStudy(experiment, study, settings);
  if (gate && flags.junit !== undefined) writeJunit(flags.junit, gate.junit(outcome.runs));
  print({ ...outcome, full: flags.full });
  console.error(`Results are in ${settings.out}; open ${join(settings.out, 'report.html')}.`);
  if (outcome.broken || gate?.fails(outcome.runs)) process.exitCode = 1;
  return outcome;
}
