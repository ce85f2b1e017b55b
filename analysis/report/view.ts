import { groupsOf, unique } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import type { Analyzer } from '../analyzer.ts';
import { analyzerOf, analyzerOfRuns } from '../analyzers.ts';
import { cubeOf } from '../cubes.ts';
import type { Results, Run } from '../results/row.ts';
import { summaryBlocks } from '../summary/blocks.ts';
import { detailTables, experimentTables } from '../tables/cases.ts';
import { countValues, cubeTables, type Kind, nameValues } from '../tables/cube.ts';
import { outcomeLegend } from '../tables/legend.ts';
import { analyzerMeasure } from '../tables/measures.ts';
import type { Axis } from '../tables/short-labels.ts';
import { asBlocks, type Block } from '../tables/table.ts';
import { noteBlocks, tableNoteBlocks } from './caveats.ts';
import { byExperiment, describePlace, listBlock, publicationBlocks } from './notes.ts';
import { terminalBlocks } from './sections.ts';

export interface View {
  by?: Kind;
  /** `summary`, `outcome`, a field, or `all` for a table of every field. */
  metric?: string;
  classes?: boolean;
  merge?: boolean;
  /** Longer lists of causes are cut short. */
  mostListed?: number;
  /** Follow the tables with what a terminal shows of the experiment's sections. */
  sections?: boolean;
  /** See `Mark`. */
  studyStyle?: boolean;
}

/** The metrics that every experiment has. */
const VIEWS = ['summary', 'outcome', 'all'];

/** Finds a metric, however it is spelt: `tcp-bytes` is `tcpBytes`. */
export function findMetric(runs: Run[], wanted: string): string {
  const fields = byExperiment(runs).flatMap(([experiment]) => Object.keys(analyzerOf(experiment).columns));
  const choices = unique([...VIEWS, ...fields]);
  const fold = (name: string) => name.toLowerCase().replace(/[-_]/g, '');
  const found = choices.find((name) => fold(name) === fold(wanted));
  if (!found) throw new InputError(`Unknown metric "${wanted}". Choose from ${choices.join(', ')}.`);
  return found;
}

export function listCauses(runs: Run[]): string[] {
  const explained = runs.filter(({ row }) => row.cause);
  return groupsOf(explained, ({ row, place }) => [{ ...place, resolver: '' }, row.cause]).map(
    (same) => `${nameValues('resolver', same, runs)}, ${describePlace(same[0])}: ${same[0].row.cause}`,
  );
}

function analyzerBlocks(analyzer: Analyzer, runs: Run[], view: View): Block[] {
  const { by = 'server', metric = 'summary', merge = true, mostListed } = view;
  const measure = analyzerMeasure(analyzer, metric);
  const several = (axis: Axis) => countValues(runs, axis) > 1;
  // An overview of one column would only repeat the details.
  const lone =
    VIEWS.includes(metric) && metric !== 'outcome' && !(['case', 'scheme', 'server'] as const).some(several);
  const overview = experimentTables(runs, by, measure, merge);
  const details = lone || metric === 'all' ? detailTables(runs, analyzer, merge) : [];
  const tables = lone ? details.map((table) => ({ ...table, detail: false })) : overview;
  return [
    { kind: 'paragraph', text: VIEWS.includes(metric) ? analyzer.about : `Cells: ${measure.title}.` },
    ...asBlocks(tables),
    ...outcomeLegend([...tables, ...details]),
    ...listBlock('Causes', listCauses(runs), mostListed),
    ...asBlocks(lone ? [] : details),
  ];
}

export function experimentBlocks(experiment: string, runs: Run[], view: View): Block[] {
  const { by = 'server', metric = 'summary', classes, merge = true } = view;
  const analyzer = analyzerOfRuns(experiment, runs);
  if (!VIEWS.includes(metric) && !(metric in analyzer.columns)) return [];
  const sections =
    view.sections && ['summary', 'outcome'].includes(metric) ? terminalBlocks(analyzer, runs) : [];
  const cube = cubeOf(experiment);
  if (!cube || metric === 'all') return [...analyzerBlocks(analyzer, runs, view), ...sections];
  const measure = { ...cube.measure(metric, classes), studyStyle: view.studyStyle };
  const tables = cubeTables(runs, by, measure, merge);
  return [...asBlocks(tables), cube.legend(tables, measure), ...sections];
}

/** How many causes, errors or missing cells standard output names. */
const MOST_LISTED = 20;

const allTables = ({ runs }: Results, view: View): Block[] =>
  byExperiment(runs).flatMap(([experiment, own]) =>
    experimentBlocks(experiment, own, { ...view, mostListed: MOST_LISTED }),
  );

/** Gives the tables that flags such as `--by` and `--format` ask for. They have no summary. */
export const tableBlocks = (results: Results, view: View): Block[] => [
  ...publicationBlocks(results),
  ...(results.runs.length > 0 ? [] : [{ kind: 'paragraph', text: 'No results.' } as const]),
  ...allTables(results, { ...view, studyStyle: true }),
  ...tableNoteBlocks(results, MOST_LISTED),
];

/** Gives the summary, and with `full` the tables and verdicts. `all` adds the runs that a filter hid. */
export const reportBlocks = (results: Results, all: Run[], full?: View): Block[] => [
  ...publicationBlocks(results),
  ...summaryBlocks(results, all),
  ...(full ? [...allTables(results, { ...full, sections: true }), ...noteBlocks(results, MOST_LISTED)] : []),
];
