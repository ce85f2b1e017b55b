import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { renderRuns } from '../analysis/report/terminal.ts';
import { InputError } from '../common/input-error.ts';
import { experiment as priming } from '../experiments/priming/experiment.ts';
import type { StudySource } from '../orchestrator/study/input.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { checkResultsFolder } from '../orchestrator/sweep/folder.ts';
import { STUDY_FILE } from '../orchestrator/sweep/study-record.ts';
import { addRunFlags, printSummary, type RunFlags, runStudyCommand } from './study-command.ts';
import { studyFlags } from './study-flags.ts';

const DEFAULT_OUT = join('results', 'default');

/** With other resolvers, waits or zones than the folder's, the run would be a new cell and replace nothing. */
function likeFolder(out: string): Omit<StudySource, 'flags'> {
  const file = join(out, STUDY_FILE);
  return {
    file: existsSync(file) ? file : undefined,
    only: ['resolvers', 'repeat', 'wait', 'root-zone', 'backend'],
  };
}

async function run(file: string | undefined, flags: RunFlags): Promise<void> {
  if (flags.server === undefined && file === undefined)
    throw new InputError('Say what to run with --server, such as --server k-knot.');
  const out = flags.out ?? DEFAULT_OUT;
  checkResultsFolder(out);
  const study = await loadStudy({
    ...(file === undefined ? likeFolder(out) : { file }),
    flags: studyFlags(flags),
  });
  await runStudyCommand(priming, study, flags, { out, again: true }, (outcome) => {
    console.log(renderRuns(outcome.results, outcome.cells));
    printSummary(outcome);
  });
}

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('run cells again, replace them in the results folder, and print their DNS messages')
    .argument('[study.yaml]', 'a study file, such as the one that each cell keeps in its folder');
  addRunFlags(command, DEFAULT_OUT)
    .addHelpText(
      'after',
      `
Without a study file, --server is required, and the resolvers, repeats, wait, root zone, back end
and definitions are those of the results folder's study.yaml, unless flags say otherwise.

Example:
  rootlab run --server k-knot --scheme 5.4`,
    )
    .action(run);
}
