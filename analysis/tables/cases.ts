import { groupsOf, type Some } from '../../common/collections.ts';
import type { Analyzer } from '../analyzer.ts';
import type { Point, Row } from '../results/row.ts';
import {
  appearance,
  countValues,
  crossTable,
  cubeTables,
  groupByAxis,
  inContext,
  joinMarks,
  type Kind,
  nameValues,
} from './cube.ts';
import { analyzerMeasure, type Measure } from './measures.ts';
import { poolRepeats } from './pool.ts';
import { type Mark, PLAIN_MARK, type Table } from './table.ts';

/** An experiment's tables are split by scheme, server and context. */
const slices = (points: Point[]) =>
  groupsOf(points, ({ place }) => [place.context, place.server, place.scheme]);

const nameSlice = ({ place }: Point) =>
  inContext(`server ${place.server}, scheme ${place.scheme}`, place.context);

/** Tables of resolvers by cases. With more than six cases, the cases are the rows. */
export function overviewTables(points: Point[], measure: Measure, merge: boolean): Table[] {
  return slices(points).map((slice) => {
    const named = slice.map((point) => ({
      ...point,
      place: { ...point.place, case: point.place.case || '-' },
    }));
    const many = countValues(slice, 'case') > 6;
    const [rows, columns] = many ? (['case', 'resolver'] as const) : (['resolver', 'case'] as const);
    const title = nameSlice(slice[0]).replace(/^s/, 'S');
    return crossTable(named, { title, rows, columns, measure, merge });
  });
}

/** The tables compare cases if there are several, and otherwise schemes, servers and resolvers. */
export const experimentTables = (points: Point[], by: Kind, measure: Measure, merge: boolean): Table[] =>
  countValues(points, 'case') > 1
    ? overviewTables(points, measure, merge)
    : cubeTables(points, by, measure, merge);

/** Gives the outcome, and then each field. A field gives a rate of its own only if it is judged, and failed. */
function poolFields(repeats: Point[], analyzer: Analyzer): Mark[] {
  const fields = Object.entries(analyzer.columns).map(([field, column]): Mark => {
    const judge = (row: Row) => column.grade?.(row) ?? 'neutral';
    const own = poolRepeats(repeats, { ...analyzerMeasure(analyzer, field, judge), outcome: judge });
    if (own.grade === 'error' || own.failures.length > 0) return own;
    const measure = analyzerMeasure(analyzer, field);
    const { text, outcome, runs } = poolRepeats(repeats, measure);
    const typical = repeats.find(({ row }) => row.status === 'ok' && measure.text(row) === text);
    return { ...PLAIN_MARK, text, outcome, runs, grade: typical ? judge(typical.row) : 'neutral' };
  });
  return [poolRepeats(repeats, analyzerMeasure(analyzer)), ...fields];
}

function detailRows(points: Some<Point>, analyzer: Analyzer, merge: boolean): Table['rows'] {
  const { variant } = points[0].row;
  const lines = groupByAxis(points, 'resolver').map(([, repeats]) => ({
    resolver: repeats[0],
    marks: poolFields(repeats, analyzer),
  }));
  const alike = groupsOf(lines, ({ resolver, marks }) => (merge ? marks.map(appearance) : resolver.index));
  return alike.map((group) => {
    const resolvers = group.map(({ resolver }) => resolver);
    return {
      label: (variant ? `${variant}: ` : '') + nameValues('resolver', resolvers, points),
      cells: group[0].marks.map((_, column) => joinMarks(group.map(({ marks }) => marks[column] ?? null))),
    };
  });
}

/** Gives a table for each case, of its variants and resolvers by all the fields of the analyzer. */
export const detailTables = (points: Point[], analyzer: Analyzer, merge: boolean): Table[] =>
  slices(points)
    .flatMap((slice) => groupsOf(slice, ({ row }) => [row.case]))
    .map((same) => {
      const used = Object.entries(analyzer.columns).filter(
        ([field, { optional }]) => !optional || same.some(({ row }) => (row[field] ?? null) !== null),
      );
      const shown = { ...analyzer, columns: Object.fromEntries(used) };
      return {
        title: `${same[0].row.case ?? analyzer.title}: ${nameSlice(same[0])}`,
        corner: 'resolver',
        columns: ['outcome', ...used.map(([, { title }]) => title)],
        rows: groupsOf(same, ({ row }) => [row.variant]).flatMap((variant) =>
          detailRows(variant, shown, merge),
        ),
        detail: true,
      };
    });
