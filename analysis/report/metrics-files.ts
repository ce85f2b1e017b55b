import { join, relative, sep } from 'node:path';
import { unique } from '../../common/collections.ts';
import { publishLoad, weighLoad } from '../load/weigh.ts';
import { FORMAT } from '../results/cell.ts';
import type { Results } from '../results/row.ts';
import { csvLines } from '../tables/csv.ts';
import { listConfigs } from './departures.ts';
import { isRestricted } from './notes.ts';

/** Gives the same results, with each capture's path as seen from `dir`. */
export function rebase(results: Results, dir: string): Results {
  const runs = results.runs.map((run) => {
    const capture = run.row.capture && relative(dir, join(run.dir, run.row.capture)).replaceAll(sep, '/');
    return capture === run.row.capture ? run : { ...run, dir, row: { ...run.row, capture } };
  });
  return { ...results, runs };
}

/** Joins the items a few hundred at a time, so that no file is ever whole in memory. */
export function* inPieces<T>(items: T[], write: (item: T) => string, separator = ''): Generator<string> {
  const size = 200;
  for (let start = 0; start < items.length; start += size) {
    const piece = items.slice(start, start + size);
    yield (start > 0 ? separator : '') + piece.map(write).join(separator);
  }
}

/** Each row has a line, which suits both `grep` and `git diff`. */
export function* metricsJson(results: Results): Generator<string> {
  const head = {
    format: FORMAT,
    notForPublication: isRestricted(results) || undefined,
    notes: unique(results.runs.flatMap(({ cell }) => cell.notes)),
    missing: results.missing,
    configs: listConfigs(results.runs),
    load: results.runs.some(({ row }) => row.population)
      ? weighLoad(results.runs).map(publishLoad)
      : undefined,
  };
  yield `${JSON.stringify(head).slice(0, -1)},"rows":[`;
  yield* inPieces(results.runs, ({ row }) => `\n${JSON.stringify(row)}`, ',');
  yield '\n]}\n';
}

export function* metricsCsv(results: Results): Generator<string> {
  const found = new Set<string>();
  for (const { row } of results.runs) for (const name of Object.keys(row)) found.add(name);
  const names = [...found];
  const [label, value] = isRestricted(results) ? [['notForPublication'], [true]] : [[], []];
  yield csvLines([[...names, ...label]]);
  yield* inPieces(results.runs, ({ row }) => csvLines([[...names.map((name) => row[name]), ...value]]));
}
