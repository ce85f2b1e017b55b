import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { analyzerOf } from '../analysis/analyzers.ts';
import { splitList } from '../analysis/results/names.ts';
import { InputError } from '../common/input-error.ts';
import { keepCopy } from '../orchestrator/definition/keep-copy.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import { describeFile, type LibraryEntry, listLibrary } from '../orchestrator/scenario/library.ts';
import { Problems } from '../orchestrator/study/problems.ts';
import { selectByPattern } from '../orchestrator/study/select.ts';
import type { Study } from '../orchestrator/study/study.ts';
import {
  addGateFlags,
  addRunFlags,
  gateOfSteps,
  printSummary,
  type RunFlags,
  runStudyCommand,
} from './study-command.ts';
import { studyFlags } from './study-flags.ts';

interface Flags extends RunFlags {
  case?: string;
  checkTicks?: boolean;
}

export function selectCases({ id, cases }: Experiment, patterns: unknown): string[] | undefined {
  if (typeof patterns !== 'string') return undefined;
  if (!cases) throw new InputError(`--case: ${id} has no cases.`);
  const items = cases.map((name) => ({ id: name }));
  const chosen = splitList(patterns).flatMap((pattern) => selectByPattern(items, pattern, 'case'));
  return items.filter((item) => chosen.includes(item)).map((item) => item.id);
}

/** Adds an experiment's own flags, and gives the function that reads their values. */
export function addOwnFlags(command: Command, options: Experiment['options'] = {}) {
  const own = Object.entries(options).map(([name, { description, parse = String, ...rest }]) => {
    const option = new Option(`--${name} <value>`, description).default(rest.default);
    command.addOption(option);
    return { name, key: option.attributeName(), parse };
  });
  return (flags: RunFlags): Record<string, string> =>
    Object.fromEntries(own.map(({ name, key, parse }) => [name, parse(String(flags[key]))]));
}

export const defaultOut = (id: string, { name }: Study, studyFile?: string): string =>
  join('results', studyFile === undefined ? id : `${name}-${id}`);

async function runFile(
  path: string,
  studyFile: string | undefined,
  flags: Flags,
  options: Record<string, string>,
): Promise<void> {
  const { loadExperimentFile } = await import('../orchestrator/scenario/load.ts');
  const { file, experiment, study, filter } = await loadExperimentFile(
    path,
    { ...options, ...studyFlags(flags) },
    studyFile,
  );
  const out = flags.out ?? defaultOut(file.name, study, studyFile);
  const settings = {
    out,
    filter,
    checkTicks: flags.checkTicks,
    options: { ...options, edition: file.fileHash },
    cases: selectCases(experiment, flags.case),
    gate: gateOfSteps(file.title),
  };
  await runStudyCommand(experiment, study, flags, settings, (outcome) => {
    keepCopy(file, out);
    printSummary(outcome);
  });
}

function addFileFlags(command: Command, name: string, cases?: string[]): Command {
  addRunFlags(command, `results/${name}`)
    .argument('[study.yaml]', 'a study file; it beats the experiment file, and a flag beats both')
    .option('--case <list>', `only these cases, by id or glob${cases ? `: ${cases.join(', ')}` : ''}`)
    .option(
      '--check-ticks',
      'run each case again in much shorter ticks of the clock, and mark the rows that change',
    );
  // Rows of another shape neither pass nor fail.
  if (!('result' in analyzerOf(name).columns)) return command;
  return addGateFlags(command).addHelpText(
    'after',
    '\nExit 1 means that an expectation failed or the lab broke, and 2 that the file has mistakes.',
  );
}

function registerEntry(parent: Command, { id, summary, cases, file, options }: LibraryEntry): void {
  const command = addFileFlags(parent.command(id).description(summary), id, cases);
  const readOptions = addOwnFlags(command, options);
  command
    .addHelpText(
      'after',
      `\nIts steps and its defaults are in ${file}.\n\nExample:\n  rootlab experiment ${id} --resolver unbound`,
    )
    .action((study: string | undefined, flags: Flags) => runFile(file, study, flags, readOptions(flags)));
}

export const fileOf = (given: string) =>
  existsSync(given) && statSync(given).isDirectory() ? join(given, 'experiment.yaml') : given;

/** The `options` of the first of these words that names a file with some. A pipe can be read only once. */
export function findOptions(words: string[]): Experiment['options'] {
  const files = words.map(fileOf).filter((path) => existsSync(path) && statSync(path).isFile());
  return files.map((path) => new Problems().attempt('', () => describeFile('', path).options)).find(Boolean);
}

/** Adds the experiment files that ship with rootlab, and takes any other word for the path of one. */
export function registerFiles(parent: Command, otherNames: string[]): void {
  const library = listLibrary();
  for (const entry of library) registerEntry(parent, entry);
  const command = parent
    .command('file', { isDefault: true })
    .description('run an experiment file of your own; the word "file" may be left out')
    .argument('[FILE.yaml]', 'an experiment file, or a folder with an experiment.yaml');
  let readOptions = addOwnFlags(command);
  parent.hook('preSubcommand', (_, chosen) => {
    if (chosen === command) readOptions = addOwnFlags(command, findOptions(parent.args));
  });
  addFileFlags(command, 'FILE').action(
    (given: string | undefined, study: string | undefined, flags: Flags) => {
      if (given === undefined) return parent.help({ error: true });
      if (!/[./]/.test(given) && !existsSync(given)) {
        const choices = [...otherNames, ...library.map(({ id }) => id)].join(', ');
        throw new InputError(
          `Unknown experiment ${JSON.stringify(given)}. Choose from ${choices}, or name a file.`,
        );
      }
      return runFile(fileOf(given), study, flags, readOptions(flags));
    },
  );
}
