import type { Command } from 'commander';
import { experiment as priming } from '../experiments/priming/experiment.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { addRunFlags, type RunFlags, runStudyCommand } from './study-command.ts';
import { studyFlags } from './study-flags.ts';

export function register(program: Command): void {
  const command = program
    .command('sweep')
    .description('test how resolvers prime under each scheme of a study, and write a report')
    .argument('[study.yaml]', 'a study file; flags override it');
  addRunFlags(command, 'results/<study name>, or results/default')
    .addHelpText(
      'after',
      `
By default all nine schemes are tested against the system "current". Separate a list's items with commas.
Cells that the results folder already holds are not run again.

Examples:
  rootlab sweep
  rootlab sweep --server groups --scheme '5.3*,5.4' --tcp open,blocked --repeat 3`,
    )
    .action(async (file: string | undefined, flags: RunFlags) => {
      await runStudyCommand(priming, await loadStudy({ file, flags: studyFlags(flags) }), flags);
    });
}
