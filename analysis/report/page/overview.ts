// The table of an experiment that has no cube of its own. The page has no analyzers, so each run brings its own words.

import type { Row } from '../../results/row.ts';
import { experimentTables } from '../../tables/cases.ts';
import type { Kind } from '../../tables/cube.ts';
import { type Html, toHtml } from '../../tables/html.ts';
import { outcomeLegend } from '../../tables/legend.ts';
import { type Measure, showValue } from '../../tables/measures.ts';
import { type Choice, findPickers, inConditions, type Pickers } from './choice.ts';
import type { PageRun } from './data.ts';

type Titles = Record<string, string>;

export function overviewPickers(runs: PageRun[], titles: Titles): Pickers {
  const { by, metric, conditions, merge } = findPickers(runs, { summary: 'outcome', ...titles });
  const byCase = runs.some(({ place }) => place.case !== runs[0]?.place.case);
  return {
    by: byCase ? { ...by, options: new Map([['server', 'resolver by case, per server and scheme']]) } : by,
    metric,
    // An experiment's conditions are often what it compares.
    conditions: { ...conditions, options: new Map([['all', 'all'], ...conditions.options]) },
    merge: { ...merge, options: new Map([...merge.options].filter(([name]) => name !== 'classes')) },
  };
}

export const showField = ({ row, texts }: PageRun, field: string): string =>
  texts?.[field] ?? showValue(row[field]);

function measureOf(runs: PageRun[], titles: Titles, field: string): Measure {
  const byRow = new Map(runs.map((run) => [run.row, run]));
  const runOf = (row: Row) => byRow.get(row) as PageRun;
  return {
    title: titles[field] ?? 'outcome',
    text: (row) => (field in titles ? showField(runOf(row), field) : runOf(row).outcome),
    size: (row) => Number(row[field]) || 0,
    grade: (row) => runOf(row).grade,
    outcome: (row) => runOf(row).outcome,
    severity: (row) => runOf(row).severity,
    recovered: () => false,
    tcp: () => null,
  };
}

export function renderOverview(runs: PageRun[], titles: Titles, choice: Choice): Html {
  const measure = measureOf(runs, titles, choice.metric);
  const tables = experimentTables(
    inConditions(runs, choice),
    choice.by as Kind,
    measure,
    choice.merge !== 'no',
  );
  return toHtml([...tables.map((table) => ({ kind: 'table', table }) as const), ...outcomeLegend(tables)]);
}
