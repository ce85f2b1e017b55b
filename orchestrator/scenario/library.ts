import { existsSync, readdirSync } from 'node:fs';
import { analyzerOf, hasOwnAnalyzer } from '../../analysis/analyzers.ts';
import { warn } from '../../common/warn.ts';
import { casesSchema } from '../definition/cases.ts';
import { flagsOf, optionsSchema } from '../definition/options.ts';
import type { ExperimentFile } from '../definition/read-file.ts';
import { packagePath } from '../paths.ts';
import { Problems } from '../study/problems.ts';
import { readTextFile, readYaml } from '../study/read-yaml.ts';
import type { Experiment } from './experiment.ts';

/** The command has to know this of an experiment file before it reads its flags. */
export interface LibraryEntry extends Pick<Experiment, 'id' | 'summary' | 'cases' | 'options'> {
  file: string;
}

/** It passes over mistakes, which show when the whole file is read. */
export function describeFile(id: string, file: string): LibraryEntry {
  const { title = id, summary = title, cases, options } = Object(readYaml(file, new Problems()).value);
  const own = optionsSchema.safeParse(options).data;
  const names = casesSchema.safeParse(cases).data?.map(([name]) => name);
  return { id, summary, cases: names, file, options: own && flagsOf(own) };
}

/**
 * Lists each folder of `experiments/` that has an `experiment.yaml` and no command of its own, and then each file of
 * `experiments/cases/`.
 */
export function listLibrary(): LibraryEntry[] {
  const inside = (...path: string[]) => packagePath('experiments', ...path);
  const folders = readdirSync(inside()).filter(
    (name) => existsSync(inside(name, 'experiment.yaml')) && analyzerOf(name).command !== null,
  );
  const cases = readdirSync(inside('cases')).filter((name) => name.endsWith('.yaml'));
  return [
    ...folders.sort().map((name) => describeFile(name, inside(name, 'experiment.yaml'))),
    ...cases.sort().map((name) => describeFile(name.replace(/\.yaml$/, ''), inside('cases', name))),
  ];
}

/**
 * Gives the `experiment` of a file's rows, which decides how they are read. Only a copy of one of rootlab's own files
 * is read with that one's metrics, and an edited copy only if its rows are of steps. A file with `rule` is read by that rule.
 */
export function nameOfRows({ name, title, text, path, cases }: ExperimentFile) {
  if (cases.some(({ definition }) => definition.rule)) return 'judged-by-rule';
  if (!hasOwnAnalyzer(name)) return name;
  const own = packagePath('experiments', name, 'experiment.yaml');
  const ownText = existsSync(own) ? readTextFile(own) : undefined;
  const isEdited =
    ownText &&
    'byLetter' in analyzerOf(name).columns &&
    title === Object(readYaml(own, new Problems()).value).title;
  if (text === ownText || isEdited) return name;
  warn(`${path}: rootlab has an experiment named "${name}", so this file's rows go by "${name}.yaml".`);
  return `${name}.yaml`;
}
