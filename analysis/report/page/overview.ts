// This file serves experiments that have no cube of their own. The page has no analyzers, so each run brings its texts.

import type { Row } from '../../results/row.ts';
import { countValues } from '../../tables/cube.ts';
import { type Measure, showValue } from '../../tables/measures.ts';
import { findPickers, type Pickers } from './choice.ts';
import type { PageRun } from './data.ts';

type Titles = Record<string, string>;

export function overviewPickers(runs: PageRun[], titles: Titles): Pickers {
  const { by, metric, conditions, merge } = findPickers(runs, { summary: 'outcome', ...titles });
  const byCase = countValues(runs, 'case') > 1;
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

export function overviewMeasure(runs: PageRun[], titles: Titles, field: string): Measure {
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
