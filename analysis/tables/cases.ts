import type { Reading } from '../experiments/reading.ts';
import { groupBy, groupsOf, type Some, unique } from '../results/collections.ts';
import type { Point } from '../results/row.ts';
import { appearance, crossTable, inContext, joinMarks, valuesOf } from './cube.ts';
import { type Measure, readingMeasure } from './measures.ts';
import { poolRepeats } from './pool.ts';
import { shortLabel } from './short-labels.ts';
import type { Table } from './table.ts';

/** An experiment's tables are split by scheme, server and context. */
const slices = (points: Point[]) =>
  groupsOf(points, ({ place }) => [place.context, place.server, place.scheme]);

const nameSlice = ({ place }: Point) =>
  inContext(`server ${place.server}, scheme ${place.scheme}`, place.context);

/** Resolvers by cases. Whichever are more go down the page. */
export function overviewTables(points: Point[], reading: Reading, measure: Measure, merge: boolean): Table[] {
  return slices(points).map((slice) => {
    const named = slice.map((point) => ({
      ...point,
      place: { ...point.place, case: point.place.case || '-' },
    }));
    const many = unique(slice.map(({ place }) => place.case)).length > 6;
    const [rows, columns] = many ? (['case', 'resolver'] as const) : (['resolver', 'case'] as const);
    const title = `${reading.title}: ${nameSlice(slice[0])}`;
    return crossTable(named, { title, rows, columns, measure, merge });
  });
}

function detailTable(points: Some<Point>, reading: Reading, merge: boolean): Table {
  const [first] = points;
  const measures = Object.entries(reading.columns).map(([field, column]) => ({
    measure: readingMeasure(reading, field),
    column,
  }));
  const repeats = groupBy(points, ({ place }) => place.resolver);
  const resolvers = valuesOf(points, 'resolver');
  const lines = resolvers.map((resolver) => {
    const own = repeats.get(resolver.place.resolver) ?? [];
    const fields = measures.map(({ measure, column }) => {
      const mark = poolRepeats(own, measure);
      if (mark.tone === 'error') return mark;
      const typical = own.find(({ row }) => row.status === 'ok' && measure.text(row) === mark.text);
      const tone = (typical && column.tone?.(typical.row)) ?? 'neutral';
      // The first column says how many repeats agreed.
      return { ...mark, tone, agreed: 1, repeats: 1, errors: 0 };
    });
    return { resolver, marks: [poolRepeats(own, readingMeasure(reading)), ...fields] };
  });
  const groups = groupsOf(lines, ({ resolver, marks }) => (merge ? marks.map(appearance) : resolver.index));
  return {
    title: `${first.place.case || reading.title}: ${nameSlice(first)}`,
    corner: 'resolver',
    columns: ['outcome', ...measures.map(({ measure }) => measure.title)],
    rows: groups.map((group) => ({
      label: shortLabel(
        'resolver',
        group.map(({ resolver }) => resolver),
        resolvers,
      ),
      cells: group[0].marks.map((_, column) => joinMarks(group.map(({ marks }) => marks[column] ?? null))),
    })),
  };
}

/** For each case, resolvers by all the fields of the reading. */
export const detailTables = (points: Point[], reading: Reading, merge: boolean): Table[] =>
  slices(points)
    .flatMap((slice) => groupsOf(slice, ({ place }) => place.case))
    .map((same) => detailTable(same, reading, merge));
