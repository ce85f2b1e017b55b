import { posix } from 'node:path';
import { quoteAll } from '../../../common/shell-quote.ts';
import { analyzerOf, hasOwnAnalyzer } from '../../analyzers.ts';
import { copyPath } from '../../expectations/details.ts';
import type { CellRecord } from '../../results/cell.ts';
import { CONDITION_NAMES } from '../../results/conditions.ts';
import type { Row } from '../../results/row.ts';

const flags = (values: Record<string, unknown>, names = Object.keys(values)) =>
  names.flatMap((name) => (values[name] === undefined ? [] : [`--${name}`, String(values[name])]));

/**
 * Gives the command that repeats a row, in the report's folder. It writes a new results folder inside the row's own,
 * so it replaces no capture. A cell with `inputs` has a study file of its own, and an older one uses its folder's.
 */
export function commandFor(row: Row, cell: Partial<CellRecord> = {}): string | null {
  const { command = 'experiment' } = analyzerOf(row.experiment);
  if (!command) return null;
  const { inputs, options: { edition, ...options } = {} } = cell;
  const folder = row.capture ? posix.join(row.capture, '../../..') : '.';
  const study = posix.join(folder, inputs ? `cells/${cell.id}` : '', 'study.yaml');
  const isCopied = edition && !hasOwnAnalyzer(row.experiment);
  const experiment = isCopied ? posix.join(folder, copyPath(row.experiment, edition)) : row.experiment;
  const ids = ['server', 'scheme'];
  if (!inputs || inputs.resolvers.includes(row.resolver)) ids.push('resolver');
  const files = flags({ 'root-zone': inputs?.rootZone, local: inputs?.local });
  const words = [
    ...(command === 'run' ? ['run'] : ['experiment', experiment]),
    study,
    ...flags(row, ['case', ...ids, ...CONDITION_NAMES, 'repeat', 'wait', 'backend']),
    ...flags(options),
    ...files,
    ...['--out', posix.join(folder, 'again')],
  ];
  return `rootlab ${quoteAll(words)}`;
}
