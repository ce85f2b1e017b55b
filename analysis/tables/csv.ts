import { interval } from '../statistics/rate.ts';
import { failureRate, isJudged, isRepeated } from './spell.ts';
import { type Block, isMark, oneLine } from './table.ts';

/** A spreadsheet runs text that starts like a formula; an apostrophe stops it. One sign alone is no formula. */
function field(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const flat = Array.isArray(value) && value.every((item) => item === null || typeof item !== 'object');
  const text = oneLine(
    flat ? value.map(String).join(' ') : typeof value === 'string' ? value : JSON.stringify(value),
  );
  const safe = /^\s*[=+\-@]./.test(text) ? `'${text}` : text;
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export const csvLines = (lines: unknown[][]): string =>
  lines.map((line) => `${line.map(field).join(',')}\n`).join('');

/** Writes a line for each cell, so that any number of tables share one header. */
export function toCsv(blocks: Block[]): string {
  const lines = blocks.flatMap((block) => {
    if (block.kind !== 'table') return [];
    const { title, columns, rows } = block.table;
    return rows.flatMap(({ label, cells }) =>
      cells.flatMap((cell, column) => {
        if (!isMark(cell)) return [];
        const { text, outcome, tcp, agreed, repeats, errors } = cell;
        const rate = failureRate(cell);
        const limits = interval(rate).map((limit) => (repeats > 0 ? Number(limit.toFixed(4)) : null));
        const failures = isRepeated(cell) && !isJudged(cell) ? [null, null, null] : [rate.hits, ...limits];
        const place = [title, label, columns[column]];
        return [[...place, text, outcome, tcp !== null, agreed, repeats, errors, ...failures, tcp]];
      }),
    );
  });
  return csvLines([
    'table row column value outcome tcp agreed repeats errors failed rateLow rateHigh tcpFor'.split(' '),
    ...lines,
  ]);
}
