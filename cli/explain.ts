import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { standardOutput } from '../analysis/report/formats.ts';
import type { Run } from '../analysis/results/row.ts';
import { toText } from '../analysis/tables/text.ts';
import { InputError } from '../common/input-error.ts';
import { CHANGE_NAMES } from '../experiments/explain/changes.ts';
import { findEffects } from '../experiments/explain/effects.ts';
import { addOtherConditions, explain } from '../experiments/explain/scenario.ts';
import { tryChanges } from '../experiments/explain/stages.ts';
import { explanationsToBlocks } from '../experiments/explain/text.ts';
import { listLibrary } from '../orchestrator/scenario/library.ts';
import { labelOf, oneCell } from '../orchestrator/study/combinations.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { planStudy, runStudy } from '../orchestrator/sweep/run-study.ts';
import { addOwnFlags, fileOf, findOptions } from './experiment-file.ts';
import { type ExplainFlags, explainFile } from './explain-file.ts';
import { addStudyFlags, CELL_FLAGS, jobsOption, studyFlags } from './study-flags.ts';

const DEFAULT_OUT = join('results', 'explain');

async function explainPriming(flags: ExplainFlags): Promise<void> {
  if (flags.case || flags.step) throw new InputError('--case and --step need an experiment file.');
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
  const all = new Map<string, Run>();
  const { found, broken } = await tryChanges(
    {
      changes: CHANGE_NAMES,
      plan: (change) => planStudy(explain, { ...widened, repeat: 1 }, { ...settings, cases: [change] }),
      async run(cases, repeat) {
        const { runs, broken } = await runStudy(explain, { ...widened, repeat }, { ...settings, cases });
        for (const run of runs) all.set(`${run.cell.id} ${run.row.resolver}`, run);
        return { found: findEffects([...all.values()]), broken };
      },
    },
    flags.repeat ? study.repeat : undefined,
  );
  if (broken) process.exitCode = 1;
  process.stdout.write(toText(explanationsToBlocks(found, `of ${labelOf(cell)}`), standardOutput()));
  console.error(`The captures are in ${settings.out}; open ${join(settings.out, 'report.html')}.`);
}

/** Gives the path of a shipped experiment, or else of the user's own file or folder. */
function pathOf(given: string): string {
  const shipped = listLibrary().find(({ id }) => id === given)?.file;
  if (shipped || /[./]/.test(given) || existsSync(given)) return shipped ?? fileOf(given);
  const choices = listLibrary().map(({ id }) => id);
  throw new InputError(
    `explain knows no experiment ${JSON.stringify(given)}. Choose from ${choices.join(', ')}, name a file, or use --check.`,
  );
}

export function register(program: Command): void {
  const command = program
    .command('explain')
    .description('say which single changes cure a failure, and cut a failing file down to the smallest')
    .argument('[FILE.yaml]', 'an experiment file, or the name of a shipped one (default: the priming test)')
    .argument('[study.yaml]', 'a study file; it beats the experiment file, and a flag beats both');
  let readOptions = addOwnFlags(command);
  program.hook('preSubcommand', (_, chosen) => {
    if (chosen !== command) return;
    const shipped = listLibrary().find(({ id }) => id === program.args[1]);
    readOptions = addOwnFlags(command, shipped?.options ?? findOptions(program.args.slice(1, 2)));
  });
  addStudyFlags(command, CELL_FLAGS)
    .option('--case <name>', "the file's case (default: the first that fails)")
    .option('--step <name>', "the file's step (default: the one that fails most often)")
    .option('--check <id>', 'in place of a file, this check of "rootlab check"')
    .option(
      '--repeat <n>',
      'run the cell, and each change, this many times (default: more often for a rarer failure)',
    )
    .addOption(jobsOption())
    .option('--out <dir>', `the results folder (default: ${DEFAULT_OUT}, or ${DEFAULT_OUT}-FILE)`)
    .addHelpText(
      'after',
      `
The changes are validation, QNAME minimisation, hints, full glue, the IP family and the config.
A file or a check takes one resolver, and is then cut down to smallest.yaml in the results folder.
The priming test needs --scheme and --resolver, and its default server is the system "current".

Examples:
  rootlab explain lost-segments --resolver knot-resolver-5.7
  rootlab explain --check loop-partial-glue --resolver bind-9.20
  rootlab explain --scheme 5.4 --server k-knot --resolver knot-resolver-5.7`,
    )
    .action((file: string | undefined, study: string | undefined, flags: ExplainFlags) =>
      file === undefined && flags.check === undefined
        ? explainPriming(flags)
        : explainFile([file === undefined ? file : pathOf(file), study], flags, readOptions(flags)),
    );
}
