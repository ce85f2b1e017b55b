import type { Analyzer, Column } from '../analyzer.ts';
import type { Row } from '../results/row.ts';
import { type Grade, isFailure, rankGrade, type TcpUse } from './table.ts';

/** A measure says how a table shows a row whose status is `ok`. */
export interface Measure {
  title: string;
  text(row: Row): string;
  /** Picks the repeat that stands for the others: the median. */
  size(row: Row): number;
  grade(row: Row): Grade;
  outcome(row: Row): string;
  /** Larger is worse, and 0 is no failure. */
  severity(row: Row): number;
  recovered(row: Row): boolean;
  tcp(row: Row): TcpUse | null;
  /** This is passed on to its marks. */
  studyStyle?: boolean;
}

export function showValue(value: unknown): string {
  if (value === null || value === undefined) return '-';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map(showValue).join(', ') || 'none';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** Shows a field of a row, and marks a count that the capture's size limit cut short. */
export function showColumn(row: Row, field: string, { text, counted }: Column<Row>): string {
  const isBound = counted && row.captureLimited && typeof row[field] === 'number';
  return isBound ? `≥ ${row[field]}` : (text?.(row) ?? showValue(row[field]));
}

export const numeric = (value: unknown) => (typeof value === 'number' ? value : 0);

/** Shows an analyzer's outcome, or one of its fields. `grade` judges a row, by default as the analyzer does. */
export function analyzerMeasure(
  analyzer: Analyzer,
  field = 'summary',
  grade = (row: Row): Grade => analyzer.grade(row),
): Measure {
  const column = analyzer.columns[field];
  return {
    title: column?.title ?? 'outcome',
    text: (row) => (column ? showColumn(row, field, column) : analyzer.outcome(row)),
    size: (row) => numeric(row[field]),
    grade,
    outcome: (row) => analyzer.outcome(row),
    severity: (row) => (isFailure(grade(row)) ? rankGrade(grade(row)) : 0),
    recovered: () => false,
    tcp: () => null,
  };
}
