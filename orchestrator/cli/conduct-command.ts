import { join } from 'node:path';
import type { Command } from 'commander';
import { renderSummary, standardOutput } from '../../analysis/report/write.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { checkResultsFolder } from '../results/folder.ts';
import { type ConductOptions, conduct } from '../run/conduct.ts';
import { estimate } from '../run/estimate.ts';
import { combine, parseShard } from '../study/combinations.ts';
import { publicId } from '../study/select.ts';
import type { Study } from '../study/study.ts';
import { addStudyFlags, jobsOption } from './study-flags.ts';
import { skipOptimiser } from './v8-flags.ts';

export interface ConductFlags extends Record<string, unknown> {
  out?: string;
  jobs?: number;
  shard?: string;
  dryRun?: boolean;
}

/** The flags of every command that fills a results folder. */
export const addConductFlags = (command: Command, defaultOut: string): Command =>
  addStudyFlags(command)
    .addOption(jobsOption())
    .option('--out <dir>', `the results folder (default: ${defaultOut})`)
    .option('--shard <i/n>', 'run only the i-th of n equal parts of the study')
    .option('--dry-run', 'print a line for each cell and an estimate of time and disk, and run nothing');

function printPlan(experiment: Experiment, study: Study, settings: ConductOptions): void {
  const { cases, suits = Boolean, shard, jobs, out } = settings;
  const combinations = combine(study, cases ?? experiment.cases)
    .filter(suits)
    .filter(parseShard(shard));
  checkResultsFolder(out);
  const lines = combinations.map(({ scheme, server, conditions, repeat, case: name }) => {
    const values = Object.entries({ case: name, ...conditions, repeat }).filter(([, value]) => value);
    return `${scheme.id.padEnd(6)} ${publicId(server).padEnd(12)} ${values.map((pair) => pair.join('=')).join(' ')}\n`;
  });
  process.stdout.write(lines.join(''));
  console.error(estimate(experiment, study, combinations.length, jobs));
}

export type Outcome = Awaited<ReturnType<typeof conduct>>;

export const printSummary = ({ results, cells }: Outcome): void =>
  void process.stdout.write(renderSummary(results, { ...standardOutput(), cells }));

/** Runs a study for a command, and sets the exit code. Gives nothing after a dry run. */
export async function conductCommand(
  experiment: Experiment,
  study: Study,
  flags: ConductFlags,
  more: Partial<ConductOptions> = {},
  print: (outcome: Outcome) => void = printSummary,
): Promise<Outcome | undefined> {
  const settings = {
    ...more,
    out: flags.out ?? more.out ?? join('results', study.name),
    jobs: flags.jobs,
    shard: flags.shard,
  };
  if (flags.dryRun) return void printPlan(experiment, study, settings);
  skipOptimiser();
  const outcome = await conduct(experiment, study, settings);
  print(outcome);
  console.error(`Results are in ${settings.out}; open ${join(settings.out, 'report.html')}.`);
  if (outcome.broken) process.exitCode = 1;
  return outcome;
}
