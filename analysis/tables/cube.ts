import { compareNaturally, groupBy, groupsOf, type Some } from '../../common/collections.ts';
import type { Point } from '../results/row.ts';
import type { Measure } from './measures.ts';
import { poolRepeats } from './pool.ts';
import { type Axis, shortLabel } from './short-labels.ts';
import type { Mark, Table } from './table.ts';

/** Results form a cube of resolvers, servers and schemes. Each key here gives a table for each of its values. */
export const KINDS = {
  server: { rows: 'resolver', columns: 'scheme' },
  scheme: { rows: 'resolver', columns: 'server' },
  resolver: { rows: 'server', columns: 'scheme' },
} as const;

export type Kind = keyof typeof KINDS;

/** Gives the points of each value of the axis. Cases keep the order that their analyzer gave them. */
export function groupByAxis<P extends Point>(points: P[], axis: Axis): [value: string, points: Some<P>][] {
  const groups = [...groupBy(points, ({ place }) => place[axis])];
  return axis === 'case' ? groups : groups.sort(([a], [b]) => compareNaturally(a, b));
}

/** Gives one point for each value of the axis. */
export const valuesOf = <P extends Point>(points: P[], axis: Axis): P[] =>
  groupByAxis(points, axis).map(([, [first]]) => first);

export const countValues = (points: Point[], axis: Axis): number =>
  new Set(points.map(({ place }) => place[axis])).size;

/** Names the values that some of the points have on an axis. */
export const nameValues = (axis: Axis, some: Point[], all: Point[]): string =>
  shortLabel(axis, valuesOf(some, axis), valuesOf(all, axis));

export const appearance = (mark: Mark | null) => mark && { ...mark, runs: undefined };

export function joinMarks(marks: (Mark | null)[]): Mark | null {
  const [first] = marks;
  return first ? { ...first, runs: marks.flatMap((mark) => mark?.runs ?? []) } : null;
}

interface Layout {
  title: string;
  rows: Axis;
  columns: Axis;
  measure: Measure;
  /** Equal rows become one, and so do equal columns. */
  merge: boolean;
}

/** The points may differ only in the two axes and the repeat. */
export function crossTable(points: Point[], { title, rows, columns, measure, merge }: Layout): Table {
  const key = (row: Point, column: Point) => `${row.place[rows]}\0${column.place[columns]}`;
  const places = groupBy(points, (point) => key(point, point));
  const marks = new Map([...places].map(([at, repeats]) => [at, poolRepeats(repeats, measure)]));
  const markAt = (row: Point, column: Point) => marks.get(key(row, column)) ?? null;
  const [allRows, allColumns] = [valuesOf(points, rows), valuesOf(points, columns)];
  const gather = (values: Point[], line: (value: Point) => (Mark | null)[]): Some<Point>[] =>
    merge ? groupsOf(values, (value) => line(value).map(appearance)) : values.map((value) => [value]);
  const rowGroups = gather(allRows, (row) => allColumns.map((column) => markAt(row, column)));
  const columnGroups = gather(allColumns, (column) => allRows.map((row) => markAt(row, column)));
  return {
    title,
    corner: rows,
    columns: columnGroups.map((group) => shortLabel(columns, group, allColumns)),
    rows: rowGroups.map((group) => ({
      label: shortLabel(rows, group, allRows),
      cells: columnGroups.map((across) =>
        joinMarks(group.flatMap((row) => across.map((column) => markAt(row, column)))),
      ),
    })),
  };
}

export const inContext = (title: string, context: string): string =>
  context ? `${title}, with ${context}` : title;

/** A set-up's label says what it is; a system's does not say what it holds. */
function nameServer({ row, place }: Point): string {
  const held = [row.standIn && 'stand-ins', row.simulated && 'simulated servers'].filter(Boolean);
  return place.server === row.server && held.length > 0
    ? `${place.server} (has ${held.join(' and ')})`
    : place.server;
}

export function cubeTables(points: Point[], by: Kind, measure: Measure, merge: boolean): Table[] {
  const noun = by.replace(/^./, (letter) => letter.toUpperCase());
  return [...groupBy(points, ({ place }) => place.context)].flatMap(([context, within]) =>
    groupByAxis(within, by).map(([value, slice]) => {
      const title = inContext(`${noun} ${by === 'server' ? nameServer(slice[0]) : value}`, context);
      return crossTable(slice, { title, ...KINDS[by], measure, merge });
    }),
  );
}
