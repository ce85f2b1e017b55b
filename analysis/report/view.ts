import { readingOf } from '../experiments/index.ts';
import { InputError } from '../input-error.ts';
import { groupBy, unique } from '../results/collections.ts';
import type { Results, Run } from '../results/row.ts';
import { detailTables, overviewTables } from '../tables/cases.ts';
import { cubeTables, type Kind } from '../tables/cube.ts';
import { primingLegend, readingLegend } from '../tables/legend.ts';
import { primingMeasure, readingMeasure } from '../tables/measures.ts';
import type { Block, Table } from '../tables/table.ts';
import { noteBlocks, publicationBlocks } from './notes.ts';

export interface View {
  by?: Kind;
  metric?: string;
  classes?: boolean;
  merge?: boolean;
  /** For other experiments than priming: also a table of all fields for each case. */
  details?: boolean;
}

export const asBlocks = (tables: Table[]): Block[] => tables.map((table) => ({ kind: 'table', table }));

export const byExperiment = (runs: Run[]) => [...groupBy(runs, ({ row }) => row.experiment)];

/** Finds a metric, however it is spelt: `tcp-bytes` is `tcpBytes`. */
export function findMetric(runs: Run[], wanted: string): string {
  const fields = byExperiment(runs).flatMap(([experiment]) => Object.keys(readingOf(experiment).columns));
  const choices = unique(['summary', 'outcome', ...fields]);
  const fold = (name: string) => name.toLowerCase().replace(/[-_]/g, '');
  const found = choices.find((name) => fold(name) === fold(wanted));
  if (!found) throw new InputError(`Unknown metric "${wanted}". Choose from ${choices.join(', ')}.`);
  return found;
}

export function experimentBlocks(experiment: string, runs: Run[], view: View): Block[] {
  const { by = 'server', metric = 'summary', classes = false, merge = true, details = false } = view;
  const reading = readingOf(experiment);
  if (!['summary', 'outcome', ...Object.keys(reading.columns)].includes(metric)) return [];
  if (experiment === 'priming') {
    const measure = primingMeasure(metric, classes);
    const tables = cubeTables(runs, by, measure, merge);
    return [...asBlocks(tables), primingLegend(tables, measure)];
  }
  const measure = readingMeasure(reading, metric);
  const tables = overviewTables(runs, reading, measure, merge);
  return [
    { kind: 'paragraph', text: reading.about },
    ...asBlocks(tables),
    readingLegend(tables, measure),
    ...asBlocks(details ? detailTables(runs, reading, merge) : []),
  ];
}

/** How many errors or missing cells standard output names. */
const MOST_LISTED = 20;

/** What `report` and `sweep` print. */
export const viewBlocks = (results: Results, view: View): Block[] => [
  ...publicationBlocks(results),
  ...(results.runs.length > 0 ? [] : [{ kind: 'paragraph', text: 'No results yet.' } as const]),
  ...byExperiment(results.runs).flatMap(([experiment, runs]) => experimentBlocks(experiment, runs, view)),
  ...noteBlocks(results, MOST_LISTED),
];
