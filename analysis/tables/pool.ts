import { groupsOf, median, type Some } from '../../common/collections.ts';
import type { Point } from '../results/row.ts';
import type { Measure } from './measures.ts';
import { isFailure, type Mark, PLAIN_MARK, rankGrade } from './table.ts';

/** Gives the repeats that gave a finding, by outcome: the failures, worst first, and then the most common. */
export function groupOutcomes<P extends Point>(repeats: P[], measure: Measure): Some<P>[] {
  const severity = ([{ row }]: Some<P>) => measure.severity(row);
  const rank = ([{ row }]: Some<P>) => rankGrade(measure.grade(row));
  return groupsOf(
    repeats.filter(({ row }) => row.status === 'ok'),
    ({ row }) => [measure.grade(row), measure.outcome(row)],
  ).sort((a, b) => severity(b) - severity(a) || b.length - a.length || rank(b) - rank(a));
}

/** Picks the run that a cell shows: one with the most common text, or else the median. */
function pickTypical(runs: Some<Point>, measure: Measure): Point {
  const alike = groupsOf(runs, ({ row }) => [measure.text(row), measure.tcp(row)]);
  const most = Math.max(...alike.map(({ length }) => length));
  const common = alike.filter(({ length }) => length === most).flat() as Some<Point>;
  return median(common, ({ row }) => measure.size(row));
}

/** The mark shows the worst outcome of any repeat, however rare. Lab errors do not count. */
export function poolRepeats(repeats: Point[], measure: Measure): Mark {
  const errors = repeats.filter(({ row }) => row.status === 'error').length;
  const counts = { errors, repeats: repeats.length - errors, runs: repeats.map(({ index }) => index) };
  const outcomes = groupOutcomes(repeats, measure);
  const [shown] = outcomes;
  if (!shown)
    return { ...PLAIN_MARK, text: 'error', grade: 'error', outcome: 'lab error', agreed: 0, ...counts };
  const show = ({ row }: Point) => ({
    grade: measure.grade(row),
    outcome: measure.outcome(row),
    recovered: measure.recovered(row),
  });
  const typical = pickTypical(shown, measure);
  return {
    ...show(typical),
    text: measure.text(typical.row),
    tcp: measure.tcp(typical.row),
    studyStyle: measure.studyStyle,
    agreed: shown.length,
    failures: outcomes
      .map((same) => ({ ...show(same[0]), count: same.length }))
      .filter(({ grade }) => isFailure(grade)),
    ...counts,
  };
}

/** Gives the runs, in groups of repeats. */
export const groupRepeats = <P extends Point>(points: P[]): Some<P>[] =>
  groupsOf(points, ({ row, place }) => [row.experiment, place]);
