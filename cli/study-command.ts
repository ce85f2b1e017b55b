import { join } from 'node:path';
import type { Command } from 'commander';
import { standardOutput } from '../analysis/report/formats.ts';
import { renderSummary } from '../analysis/report/terminal.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import type { Study } from '../orchestrator/study/study.ts';
import { type RunStudyOptions, runStudy } from '../orchestrator/sweep/run-study.ts';
import { dryRun } from './dry-run.ts';
import { fullOption } from './report-flags.ts';
import { addStudyFlags, jobsOption } from './study-flags.ts';
import { keepHeapLean } from './v8-flags.ts';

export interface RunFlags extends Record<string, unknown> {
  out?: string;
  jobs?: number;
  shard?: string;
  dryRun?: boolean;
  full?: boolean;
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

/** Runs a study for a command, and sets the exit code. Gives nothing after a dry run. */
export async function runStudyCommand(
  experiment: Experiment,
  study: Study,
  flags: RunFlags,
  more: Partial<RunStudyOptions> = {},
  print: (outcome: StudyRun) => void = printSummary,
): Promise<StudyRun | undefined> {
  const settings = {
    ...more,
    out: flags.out ?? more.out ?? join('results', study.name),
    jobs: flags.jobs,
    shard: flags.shard,
  };
  if (flags.dryRun) return void (await dryRun(experiment, study, settings));
  keepHeapLean(80);
  const outcome = await runStudy(experiment, study, settings);
  print({ ...outcome, full: flags.full });
  console.error(`Results are in ${settings.out}; open ${join(settings.out, 'report.html')}.`);
  if (outcome.broken) process.exitCode = 1;
  return outcome;
}
