import { analyzerOf } from '../analyzers.ts';
import type { Results, Run } from '../results/row.ts';
import { unpackTrace } from '../results/trace.ts';
import { oneLine } from '../tables/table.ts';
import { PAGE_WIDTH, type Terminal } from '../tables/terminal-style.ts';
import { toText } from '../tables/text.ts';
import { describePlace } from './notes.ts';
import { spellStep } from './step-text.ts';
import { reportBlocks } from './view.ts';

/** `cells` keeps only the cells with those ids, and `full` adds the tables and verdicts. */
export function renderSummary(
  results: Results,
  { cells, full, width = PAGE_WIDTH, ...terminal }: Terminal & { cells?: string[]; full?: boolean },
): string {
  const wanted = cells && new Set(cells);
  const shown = wanted
    ? { ...results, runs: results.runs.filter(({ cell }) => wanted.has(cell.id)), missing: [] }
    : results;
  const blocks = reportBlocks(shown, results.runs, full ? { merge: false } : undefined);
  return toText(blocks, { ...terminal, width });
}

function renderRun(run: Run): string {
  const { row, place } = run;
  const outcome = row.status === 'ok' ? analyzerOf(row.experiment).outcome(row) : `lab error: ${row.error}`;
  return [
    `${place.resolver}, ${describePlace(run)}, repeat ${row.repeat}`,
    ...unpackTrace(run.trace).map((step) => spellStep(row.resolver, step)),
    `=> ${outcome}${row.cause ? `: ${row.cause}` : ''}${row.captureLimited ? " (it hit the capture's size limit)" : ''}`,
  ]
    .map((line) => `${oneLine(line)}\n`)
    .join('');
}

/** Writes each resolver's trace in those cells, with its outcome and the cause of a failure. */
export function renderRuns({ runs }: Results, cells: string[]): string {
  const wanted = new Set(cells);
  return runs
    .filter(({ cell }) => wanted.has(cell.id))
    .map(renderRun)
    .join('\n');
}
