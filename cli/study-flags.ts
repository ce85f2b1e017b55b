import { type Command, InvalidArgumentError, Option } from 'commander';
import { CONDITIONS, choicesOf, mapConditions } from '../analysis/results/conditions.ts';
import { BACKENDS } from '../orchestrator/lab/backends.ts';
import { DEFAULT_LOCAL_FILE } from '../orchestrator/study/input.ts';
import { listOption } from './report-flags.ts';

const choices = (values: readonly string[]) => `${values.join(', ')} (default: ${values[0]})`;

/** These flags say what a study is. Each has the name of its value, and its help. */
const STUDY_FLAGS = {
  scheme: ['list', 'schemes: ids, globs or "all"'],
  server: ['list', 'set-ups, systems, letters, globs, "groups" or "all"'],
  resolver: ['list', 'resolvers: ids, families, globs, "all", or "more" for six beyond the default twelve'],
  ...mapConditions((name) => {
    const values = choicesOf(name);
    return ['list', `${CONDITIONS[name].about}${values ? `: ${choices(values)}` : ' (default: 0)'}`] as const;
  }),
  repeat: ['n', 'run each combination this many times (default: 1)'],
  wait: ['seconds', 'before, between and after the test queries (default: 5)'],
  'root-zone': ['file', 'start from this root zone or AXFR output (default: a compact one)'],
  backend: ['name', choices(Object.keys(BACKENDS))],
  local: ['file', `your own definitions (default: ${DEFAULT_LOCAL_FILE}, if it exists)`],
} as const;

type StudyFlag = keyof typeof STUDY_FLAGS;

/** A command that takes one cell has these flags. */
export const CELL_FLAGS = (Object.keys(STUDY_FLAGS) as StudyFlag[]).filter((name) => name !== 'repeat');

/** Adds these flags, or all. Giving a list flag twice adds to the list. */
export function addStudyFlags(command: Command, names = Object.keys(STUDY_FLAGS) as StudyFlag[]): Command {
  for (const name of names) {
    const [value, help] = STUDY_FLAGS[name];
    const flags = `--${name} <${value}>`;
    command.addOption(value === 'list' ? listOption(flags, help) : new Option(flags, help));
  }
  return command;
}

/** Gives commander's options, by the names of their flags. */
export function studyFlags(options: Record<string, unknown>): Record<string, string | undefined> {
  const valueFor = (name: string) => options[new Option(`--${name}`).attributeName()] as string | undefined;
  return Object.fromEntries(Object.keys(STUDY_FLAGS).map((name) => [name, valueFor(name)]));
}

export const jobsOption = (): Option =>
  new Option(
    '--jobs <n>',
    'at most this many cells at once (default: as many as the machine has room for)',
  ).argParser((text) => {
    if (/^[1-9]\d*$/.test(text)) return Number(text);
    throw new InvalidArgumentError('Expected a whole number from 1 up.');
  });
