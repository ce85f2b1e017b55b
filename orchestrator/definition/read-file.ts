import { basename, dirname, extname, resolve } from 'node:path';
import type { z } from 'zod';
import { CONDITION_NAMES } from '../../analysis/results/conditions.ts';
import { splitList } from '../../analysis/results/names.ts';
import { digest } from '../../common/digest.ts';
import { type Locate, type Problems, unknownKey } from '../study/problems.ts';
import { parseYaml } from '../study/read-yaml.ts';
import { SETTINGS } from '../study/schema.ts';
import { casesSchema, variablesSchema } from './cases.ts';
import { CASE_KEYS } from './definition.ts';
import { isMapping, Location } from './location.ts';
import { optionsSchema, variablesOf } from './options.ts';
import { type CaseDefinition, readCase } from './read-case.ts';
import { label, NAME, NAME_RULE } from './values.ts';
import { fillIn, hasVariables, type Scope, type Variables } from './variables.ts';

/** These keys of an experiment file are the same for all of its cases. */
export const HEAD_KEYS = {
  title: label(200).describe('Heads the report'),
  about: label(2000).describe('A few sentences for the report: the question, and how to read the answer'),
  summary: label(200).describe('Its line in lists and in --help, if not the title'),
  cases: casesSchema,
  defaults: variablesSchema.describe('Values for the variables that a case leaves out'),
  options: optionsSchema,
};

const STUDY_KEYS = [...Object.keys(SETTINGS), 'define', 'record'];
const KEYS = [...Object.keys(HEAD_KEYS), ...Object.keys(CASE_KEYS), ...STUDY_KEYS];

/** Each case may have values of its own for these keys of a study. */
export const AXES = ['schemes', 'servers', ...CONDITION_NAMES] as const;
export type Axis = (typeof AXES)[number];

export interface Case extends CaseDefinition {
  name?: string;
  /** These are its values on the axes where the file has a variable. */
  axes: Partial<Record<Axis, string[]>>;
}

export interface ExperimentFile {
  name: string;
  title: string;
  path: string;
  text: string;
  /** This is a digest of the file and of the files that it names. */
  fileHash: string;
  cases: Case[];
  /** These are the keys that a study file has too. */
  study: { value: Record<string, unknown>; locate: Locate };
}

/** A folder's `experiment.yaml` goes by the folder's name. */
export const nameOfFile = (path: string): string =>
  basename(path) === 'experiment.yaml' ? basename(dirname(resolve(path))) : basename(path, extname(path));

function readAxes(file: Record<string, unknown>, scope: Scope, top: Location): Case['axes'] {
  const own = AXES.filter((axis) => hasVariables(file[axis])).flatMap((axis) => {
    const filled = fillIn(file[axis], scope, top.at(axis), []);
    const list = typeof filled === 'string' ? splitList(filled) : filled;
    return [[axis, (list !== undefined && top.at(axis).parse(SETTINGS[axis], list)) || []]];
  });
  return Object.fromEntries(own);
}

function studyOf(file: Record<string, unknown>, cases: Case[], top: Location): Record<string, unknown> {
  const study = Object.fromEntries(Object.entries(file).filter(([key]) => STUDY_KEYS.includes(key)));
  for (const axis of AXES.filter((one) => hasVariables(file[one]))) {
    const values = [...new Set(cases.flatMap(({ axes }) => axes[axis] ?? []))];
    if (values.length > 0) study[axis] = values;
    else delete study[axis];
  }
  const servers = isMapping(file.define) && isMapping(file.define.servers) ? file.define.servers : {};
  for (const [id, server] of Object.entries(servers)) {
    if (isMapping(server) && ('alias' in server || 'confidential' in server))
      top
        .at('define', 'servers', id)
        .addError('This file is copied into the results. Define a confidential set-up in a local file.');
  }
  return study;
}

/** A value that nothing uses would leave its case the same as the others, and that could pass unnoticed. */
function checkUsed(values: Variables, used: Set<string>, location: Location): void {
  for (const name of Object.keys(values).filter((one) => !used.has(one))) {
    const others = used.size > 0 ? ` The file uses ${[...used].join(', ')}.` : '';
    location
      .at(name)
      .addError(`Nothing uses the value of "${name}", since no step or key has \${${name}}.${others}`);
  }
}

/**
 * Reads the text of an experiment file, with all of its cases. Its mistakes go to `problems`. `flags` has the
 * values of its `options`, and the `wait` of the command or of a study file, where those were given.
 */
export async function readExperimentFile(
  text: string,
  path: string,
  problems: Problems,
  flags: Record<string, string | undefined> = {},
): Promise<ExperimentFile> {
  const { value, locate, joinedRecords } = parseYaml(text, path, problems);
  const top = new Location({
    lines: text.split('\n'),
    locate,
    problems,
    joinedRecords,
    baseDir: dirname(resolve(path)),
  });
  if (value !== undefined && !isMapping(value)) top.addError('The file must hold "key: value" lines.');
  // What follows from a file that is not YAML would only be noise.
  if (!isMapping(value)) problems.throwIfAny();
  const file = value as Record<string, unknown>;
  for (const key of Object.keys(file).filter((one) => !KEYS.includes(one)))
    top.at(key).addError(unknownKey(key, KEYS));
  const read = <Key extends keyof typeof HEAD_KEYS>(key: Key) =>
    (file[key] ? top.at(key).parse(HEAD_KEYS[key], file[key]) : undefined) as
      | z.output<(typeof HEAD_KEYS)[Key]>
      | undefined;

  const name = nameOfFile(path);
  const [title = name, about, given = []] = [read('title'), read('about'), read('cases'), read('summary')];
  const options = variablesOf(read('options') ?? {}, flags);
  const common = { wait: flags.wait ?? file.wait ?? '5', ...read('defaults'), ...options };
  const [cases, used] = [[] as Case[], new Set<string>()];
  for (const [caseName, own] of given.length > 0 ? given : [[]]) {
    if (caseName !== undefined && !NAME.test(caseName))
      top.at('cases', caseName).addError(`The case ${JSON.stringify(caseName)}: ${NAME_RULE}.`);
    const scope = { variables: { ...common, ...own }, caseName, used };
    const ofCase = await readCase(file, { title, about }, scope, top);
    cases.push({ ...ofCase, name: caseName, axes: readAxes(file, scope, top) });
  }
  // Another mistake may have hidden a use.
  if (problems.isEmpty) {
    for (const [caseName, own] of given) checkUsed(own, used, top.at('cases', caseName));
    checkUsed(options, used, top.at('options'));
  }
  const fileHash = digest([text, cases.map(({ files }) => files.map((one) => one.text))], 10);
  return { name, title, path, text, fileHash, cases, study: { value: studyOf(file, cases, top), locate } };
}
