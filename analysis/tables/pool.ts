import { groupsOf, median, type Some } from '../results/collections.ts';
import type { Point } from '../results/row.ts';
import type { Measure } from './measures.ts';
import { type Mark, rankTone } from './table.ts';

/** The repeats that have the most common outcome; of a tie, the worse. Lab errors have no vote. */
export function findMajority<P extends Point>(repeats: P[], measure: Measure): Some<P> | undefined {
  const rank = ([{ row }]: Some<P>) => rankTone(measure.tone(row));
  return groupsOf(
    repeats.filter(({ row }) => row.status === 'ok'),
    ({ row }) => [measure.tone(row), measure.outcome(row)],
  ).sort((a, b) => b.length - a.length || rank(b) - rank(a))[0];
}

/** One real run stands for the majority: the one with the most common text, or else the median. */
function pickTypical(majority: Some<Point>, measure: Measure): Point {
  const alike = groupsOf(majority, ({ row }) => [measure.text(row), measure.tcp(row)]);
  const most = Math.max(...alike.map(({ length }) => length));
  const common = alike.filter(({ length }) => length === most).flat() as Some<Point>;
  return median(common, ({ row }) => measure.size(row));
}

export function poolRepeats(repeats: Point[], measure: Measure): Mark {
  const errors = repeats.filter(({ row }) => row.status === 'error').length;
  const counts = { errors, repeats: repeats.length - errors, runs: repeats.map(({ index }) => index) };
  const majority = findMajority(repeats, measure);
  if (!majority)
    return { text: 'error', tone: 'error', outcome: 'lab error', tcp: false, agreed: 0, ...counts };
  const { row } = pickTypical(majority, measure);
  return {
    text: measure.text(row),
    tone: measure.tone(row),
    outcome: measure.outcome(row),
    tcp: measure.tcp(row),
    agreed: majority.length,
    ...counts,
  };
}

/** The runs, in groups of repeats. */
export const groupRepeats = <P extends Point>(points: P[]): Some<P>[] =>
  groupsOf(points, ({ row, place }) => [row.experiment, place]);
