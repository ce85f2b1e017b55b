import { measureOf, readingOf } from '../experiments/index.ts';
import { InputError } from '../input-error.ts';
import { groupBy, groupsOf, unique } from '../results/collections.ts';
import type { Results, Run } from '../results/row.ts';
import { detailTables, overviewTables } from '../tables/cases.ts';
import { cubeTables, type Kind } from '../tables/cube.ts';
import { primingLegend, readingLegend } from '../tables/legend.ts';
import type { Block, Table } from '../tables/table.ts';
import { describePlace, listBlock, nameValues, noteBlocks, publicationBlocks } from './notes.ts';

export interface View {
  by?: Kind;
  metric?: string;
  classes?: boolean;
  merge?: boolean;
  /** For other experiments than priming: also a table of all fields for each case. */
  details?: boolean;
  /** Longer lists of causes are cut short. */
  mostListed?: number;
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

function listCauses(runs: Run[]): string[] {
  const explained = runs.filter(({ row }) => row.cause);
  return groupsOf(explained, ({ row, place }) => [{ ...place, resolver: '' }, row.cause]).map(
    (same) => `${nameValues('resolver', same, runs)}, ${describePlace(same[0])}: ${same[0].row.cause}`,
  );
}

export function experimentBlocks(experiment: string, runs: Run[], view: View): Block[] {
  const { by = 'server', metric = 'summary', classes = false, merge = true, details = false } = view;
  const reading = readingOf(experiment);
  if (!['summary', 'outcome', ...Object.keys(reading.columns)].includes(metric)) return [];
  const measure = measureOf(experiment, metric, classes);
  if (experiment === 'priming') {
    const tables = cubeTables(runs, by, measure, merge);
    return [...asBlocks(tables), primingLegend(tables, measure)];
  }
  const several = (axis: 'case' | 'scheme' | 'server') =>
    runs.some(({ place }) => place[axis] !== runs[0]?.place[axis]);
  const overview = several('case')
    ? overviewTables(runs, reading, measure, merge)
    : cubeTables(runs, by, measure, merge);
  // An overview of one column would only repeat the details.
  const lone = metric === 'summary' && !several('case') && !several('scheme') && !several('server');
  const tables = [...(lone ? [] : overview), ...(lone || details ? detailTables(runs, reading, merge) : [])];
  return [
    { kind: 'paragraph', text: reading.about },
    ...(metric === 'summary' ? [] : [{ kind: 'paragraph', text: `Cells: ${measure.title}.` } as const]),
    ...asBlocks(tables),
    ...readingLegend(tables),
    ...listBlock('Causes', listCauses(runs), view.mostListed),
  ];
}

/** How many causes, errors or missing cells standard output names. */
const MOST_LISTED = 20;

/** What `report` and `sweep` print. */
export const viewBlocks = (results: Results, view: View): Block[] => [
  ...publicationBlocks(results),
  ...(results.runs.length > 0 ? [] : [{ kind: 'paragraph', text: 'No results yet.' } as const]),
  ...byExperiment(results.runs).flatMap(([experiment, runs]) =>
    experimentBlocks(experiment, runs, { ...view, mostListed: MOST_LISTED }),
  ),
  ...noteBlocks(results, MOST_LISTED),
];
