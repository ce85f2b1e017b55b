// A chart is a cell's timeline as plain data, which this file cuts into columns. The page's script uses it too.

import { roundTo } from '../../common/count.ts';
import { spellDate } from '../trace/lab-time.ts';
import { rankOf } from './outcome.ts';

export const DAY = 86_400;

/** `day` counts from the start, with its fraction. It is a tuple because a page may hold 100,000 ticks. */
export type ChartTick = [day: number, asked: number, validated: number, failed: number, rootQueries: number];

export interface Lane {
  resolver: string;
  /** The resolver hit the capture's size limit, so its root queries are lower bounds. */
  captureLimited: boolean;
  /** The list is empty after a lab error. */
  ticks: ChartTick[];
  /** They are packed as `Timeline.traces` are, and null where the page had no room. */
  traces: (string | null)[];
}

export interface Chart {
  experiment: string;
  name: string;
  /** The start is in seconds since 1970. */
  start: number;
  days: number;
  events: { day: number; text: string }[];
  ticksPerPack: number;
  lanes: Lane[];
}

/** Both ends are days. */
export type Span = [from: number, to: number];

export const rankTick = ([, asked, validated, failed]: ChartTick): number =>
  rankOf({ asked, validated, failed });

export interface Column {
  /** The rank is that of the worst outcome in the column. */
  rank: number;
  /** This is the first tick that had that outcome, or -1 if the column has no tick. */
  tick: number;
  rootQueries: number;
}

/**
 * Gives the nearest of `count` columns. The first stands for the start of the span, and the last for its end.
 * A day that lies halfway always takes the later column, whatever its last digits are.
 */
export const columnAt = (day: number, [from, to]: Span, count: number): number =>
  Math.round(((day - from) / (to - from)) * (count - 1) + 0.01);

/** A tick counts where its queries were sent. The time that the clock skipped stays empty. */
export function columnsOf(ticks: ChartTick[], span: Span, count: number): Column[] {
  const columns = Array.from({ length: count }, (): Column => ({ rank: 0, tick: -1, rootQueries: 0 }));
  for (const [index, tick] of ticks.entries()) {
    const column = columns[columnAt(tick[0], span, count)];
    if (!column) continue;
    if (column.tick < 0 || rankTick(tick) > column.rank)
      Object.assign(column, { rank: rankTick(tick), tick: index });
    column.rootQueries += tick[4];
  }
  return columns;
}

/** Gives the number of a day, counted from the start. */
export const spellDay = (day: number): string => String(roundTo(day, day >= 1 ? 1 : 2));

const UNITS = { day: 1, hour: 1 / 24, minute: 1 / 1440, second: 1 / DAY };

/** Writes a time in the largest unit that it fills, such as `8 hours`. */
export function spellDuration(days: number): string {
  const filled = Object.entries(UNITS).find(([, length]) => days >= length * 0.99);
  const [unit, size] = filled ?? ['second', UNITS.second];
  const number = roundTo(days / size, 1);
  return `${number} ${unit}${number === 1 ? '' : 's'}`;
}

export const dateOf = ({ start }: Chart, day: number): string =>
  spellDate(start + day * DAY + 1).slice(0, 16);

/** Gives a text such as `2024-06-02, day 15`. In a chart of a few days, it is the date and the time. */
export const spellMoment = (chart: Chart, day: number): string =>
  chart.days < 3 ? dateOf(chart, day) : `${dateOf(chart, day).slice(0, 10)}, day ${spellDay(day)}`;

interface NumberedEvent {
  number: number;
  day: number;
  text: string;
}

/** The events of one moment are joined, and the moments are numbered over the whole chart. */
export function numberEvents({ events, days }: Chart): NumberedEvent[] {
  const moments: NumberedEvent[] = [];
  for (const { day, text } of events) {
    const last = moments.at(-1);
    if (last && day - last.day < Math.min(days / 1000, 0.01)) last.text += ` ${text}`;
    else moments.push({ number: moments.length + 1, day, text });
  }
  return moments;
}

/** An event comes some seconds after the jump to its day, so one just past the end still counts. */
export const eventsWithin = (chart: Chart, [from, to]: Span): NumberedEvent[] =>
  numberEvents(chart).filter(({ day }) => day >= from && day <= to + (to - from) / 500);
