import type { Command } from 'commander';
import { InputError } from '../common/input-error.ts';
import { quote } from '../common/shell-quote.ts';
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
      const study = await loadStudy({ file, flags: studyFlags(flags) }).catch((error) => {
        // Only an experiment file has steps. Its other keys would each be one more mistake.
        if (!(error instanceof InputError && error.message.includes('Unknown key "steps"'))) throw error;
        throw new InputError(
          `${file} is an experiment file, not a study file. Run it with: rootlab experiment ${quote(file ?? '')}`,
        );
      });
      await runStudyCommand(priming, study, flags);
    });
}
