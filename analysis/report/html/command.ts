import { posix } from 'node:path';
import { readingOf } from '../../experiments/index.ts';
import { CONDITIONS } from '../../results/cell.ts';
import { CONDITION_NAMES } from '../../results/places.ts';
import type { Row } from '../../results/row.ts';

const quote = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
const flags = (row: Row, names: string[]) =>
  names.flatMap((name) => (row[name] === undefined ? [] : [`--${name}`, String(row[name])]));

const IDS = ['server', 'scheme', 'resolver'];

/** Each gets the results folder of the row, whose study.yaml has the definitions. */
type Arguments = (row: Row, folder: string) => string[];

const ARGUMENTS: Record<'run' | 'experiment', Arguments> = {
  run: (row, folder) => {
    const conditions = CONDITION_NAMES.filter((name) => row[name] !== CONDITIONS[name][0]);
    return ['run', ...flags(row, [...IDS, ...conditions, 'wait', 'backend']), '--out', folder];
  },
  // An experiment runs only what its folder lacks, so it needs a new one.
  experiment: (row, folder) => [
    ...['experiment', row.experiment, posix.join(folder, 'study.yaml')],
    ...flags(row, ['case', ...IDS, ...CONDITION_NAMES, 'wait', 'backend']),
    ...['--out', 'again'],
  ],
};

/** The command line that repeats a row, in the report's folder. */
export function commandFor(row: Row): string | null {
  const folder = row.capture ? posix.join(row.capture, '../../..') : '.';
  const { command = 'experiment' } = readingOf(row.experiment);
  return command && `rootlab ${ARGUMENTS[command](row, folder).map(quote).join(' ')}`;
}
