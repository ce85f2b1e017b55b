import { join, relative, sep } from 'node:path';
import { FORMAT } from '../results/cell.ts';
import { unique } from '../results/collections.ts';
import type { Results, Row } from '../results/row.ts';
import { csvLines } from '../tables/csv.ts';
import { isRestricted } from './notes.ts';

/** The same results, with each capture's path as seen from `dir`. */
export function rebase(results: Results, dir: string): Results {
  const runs = results.runs.map((run) => {
    const capture = run.row.capture && relative(dir, join(run.dir, run.row.capture)).replaceAll(sep, '/');
    return capture === run.row.capture ? run : { ...run, dir, row: { ...run.row, capture } };
  });
  return { ...results, runs };
}

/** A row a line, which suits both `grep` and `git diff`. */
export function metricsJson(results: Results): string {
  const head = {
    format: FORMAT,
    notForPublication: isRestricted(results) || undefined,
    notes: unique(results.runs.flatMap(({ cell }) => cell.notes)),
    missing: results.missing,
  };
  const rows = results.runs.map(({ row }) => `\n${JSON.stringify(row)}`).join(',');
  return `${JSON.stringify(head).slice(0, -1)},"rows":[${rows}\n]}\n`;
}

export function metricsCsv(results: Results): string {
  const restricted = isRestricted(results) ? { notForPublication: true } : {};
  const rows = results.runs.map(({ row }): Row => ({ ...row, ...restricted }));
  const names = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) names.add(name);
  return csvLines([[...names], ...rows.map((row) => [...names].map((name) => row[name]))]);
}
