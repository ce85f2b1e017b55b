import { type Command, Option } from 'commander';
import { FILTERS } from '../analysis/results/select.ts';

/** Makes a flag that takes a comma list. Giving it twice adds to the list. */
export const listOption = (flags: string, help: string): Option =>
  new Option(flags, help).argParser((more, before?: string) => (before ? `${before},${more}` : more));

export const fullOption = (): Option =>
  new Option('--full', 'after the summary, also print the tables and verdicts');

/** Adds the flags that `report` and `diff` share. */
export function addFilterFlags(command: Command): Command {
  for (const filter of FILTERS)
    command.addOption(
      listOption(`--${filter} <list>`, 'keep only results with these values: a comma list, with globs'),
    );
  return command;
}
