// This file draws a timeline at any width, for both the page and the figure.

import { sum } from '../../common/collections.ts';
import { count, withCommas } from '../../common/count.ts';
import { type Html, html } from '../tables/html.ts';
import {
  type Chart,
  type Column,
  columnsOf,
  dateOf,
  eventsWithin,
  type Span,
  spellDay,
  spellDuration,
} from '../timeline/chart.ts';
import { OUTCOMES, outcomeAt } from '../timeline/outcome.ts';
import {
  BLUE,
  type Drawing,
  drawRule,
  drawText,
  multiplesOf,
  round,
  roundStep,
  textWidth,
  widestText,
} from './svg.ts';

export const TIMELINE_ABOUT =
  'Each row is a resolver, in lab time. A mark on its line shows what its client got at that time, or the worst of what is too close to tell apart. The line is bare where the client asked nothing. The bars above it count the root queries, on a log scale.';

/** These are pixels. The inset leaves room for the marks at the ends of a line. */
const [COLUMN_WIDTH, INSET, BAR_HEIGHT, HEAD_HEIGHT] = [4, 6, 16, 52];
/** In a narrower drawing, a resolver's name and total stand above its line. */
const NARROW = 640;

type Scale = (day: number) => number;

/** A worse outcome is also taller, for those who cannot tell the colours apart. */
function drawOutcome(rank: number, left: number, right: number, top: number): Html {
  const { fill, words } = outcomeAt(rank);
  // A short failure is widened, so that it can be seen and clicked.
  const width = Math.max(right - left, rank > 1 ? 2 * COLUMN_WIDTH : 0);
  return html`<rect data-outcome="${words}" x="${round((left + right - width) / 2)}" y="${top}" width="${round(width)}" height="${rank > 0 ? 4 + 3 * rank : 1}" fill="${fill}"/>`;
}

export const TIMELINE_KEYS = OUTCOMES.map(({ words }, rank) => ({
  words,
  sample: { width: 20, height: 16, body: drawOutcome(rank, 2, 18, rank > 0 ? 6 - 1.5 * rank : 8) },
}));

/** An axis may have these steps of less than a day, in minutes. */
const SHORT_STEPS = [1, 5, 15, 60, 180, 360, 720];

function drawAxis(chart: Chart, [from, to]: Span, x: Scale, width: number): Html {
  const least = ((to - from) * 105) / (x(to) - x(from));
  const step = SHORT_STEPS.map((minutes) => minutes / 1440).find((days) => days >= least) ?? roundStep(least);
  const labels = multiplesOf(step, from, to).map((day) => {
    const [date = '', time = ''] = dateOf(chart, day).split(' ');
    const half = textWidth(date) / 2;
    const at = Math.min(width - half, Math.max(half, x(day)));
    return html`${drawText(at, 12, date, { anchor: 'middle' })}
      ${drawText(at, 26, step < 1 ? time : `day ${spellDay(day)}`, { anchor: 'middle', faint: true })}
      ${drawRule(`M${round(x(day))} 29v4`, 0.6)}`;
  });
  return html`${labels}${drawRule(`M${x(from)} 33H${x(to)}`, 0.6)}`;
}

/** Events whose numbers would overlap share a label, such as `3–5`. */
function drawEventNumbers(events: { number: number; x: number }[], width: number): Html {
  const groups: { first: number; last: number; x: number }[] = [];
  const labelOf = ({ first, last }: (typeof groups)[number]) =>
    first < last ? `${first}–${last}` : `${first}`;
  const leftOf = (group: (typeof groups)[number]) => Math.min(group.x - 4, width - textWidth(labelOf(group)));
  for (const { number, x } of events) {
    let group = { first: number, last: number, x };
    for (let before = groups.at(-1); before; before = groups.at(-1)) {
      if (leftOf(before) + textWidth(labelOf(before)) + 5 <= leftOf(group)) break;
      group = { ...before, last: number };
      groups.pop();
    }
    groups.push(group);
  }
  return html`${groups.map((group) => drawText(leftOf(group), 47, labelOf(group), { bold: true }))}`;
}

/** `edge` gives the left edge of a column, and `y` is the height of the line. */
function drawLane(columns: Column[], edge: (column: number) => number, y: number, most: number): Html {
  const bars = columns.map(({ rootQueries }, at) => {
    const height = round((BAR_HEIGHT * Math.log1p(rootQueries)) / Math.log1p(most));
    return rootQueries > 0 ? `M${edge(at)} ${y - 1}v-${height}H${edge(at + 1)}v${height}z` : '';
  });
  const starts = [...columns.keys()].filter((at) => columns[at]?.rank !== columns[at - 1]?.rank);
  const marks = starts
    .map((at, index) => ({ rank: columns[at]?.rank ?? 0, at, end: starts[index + 1] ?? columns.length }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ rank, at, end }) => drawOutcome(rank, edge(at), edge(end), y));
  return html`<path data-load="" d="${bars.join('')}" fill="${BLUE}" opacity="0.7"/>${marks}`;
}

export interface TimelineDrawing extends Drawing {
  /** It says what the highest bar stands for. */
  scale: string;
  /** Gives the worst tick near a click at `x` in a lane. Without `x`, it gives the worst of all. */
  tickAt(lane: number, x?: number): number | undefined;
}

export function drawTimeline(chart: Chart, span: Span, width: number, clickable = false): TimelineDrawing {
  const [from, to] = span;
  const isNarrow = width < NARROW;
  const left =
    INSET + (isNarrow ? 0 : Math.min(width / 3, widestText(chart.lanes.map((one) => one.resolver)) + 8));
  const right = width - INSET - (isNarrow ? 0 : 84);
  const gaps = Math.floor((right - left) / COLUMN_WIDTH);
  const x = (day: number) => left + ((right - left) * (day - from)) / (to - from);
  const edge = (column: number) => round(left + ((right - left) * (column - 0.5)) / gaps);
  const columns = chart.lanes.map(({ ticks }) => columnsOf(ticks, span, gaps + 1));
  const most = Math.max(1, ...columns.flat().map(({ rootQueries }) => rootQueries));
  const laneHeight = isNarrow ? 56 : 38;
  const events = eventsWithin(chart, span).map(({ number, day }) => ({ number, x: round(x(day)) }));

  const lanes = chart.lanes.map(({ resolver, ticks, captureLimited }, index) => {
    const own = columns[index] ?? [];
    const top = HEAD_HEIGHT + index * laneHeight;
    const y = top + laneHeight - 19;
    const baseline = isNarrow ? top + 12 : y + 4;
    const queries = sum(own.map(({ rootQueries }) => rootQueries));
    const total = `${captureLimited ? '≥ ' : ''}${isNarrow ? count(queries, 'root query', 'root queries') : withCommas(queries)}`;
    const labels = html`${drawText(0, baseline, resolver)}${drawText(width, baseline, ticks.length > 0 ? total : 'lab error', { anchor: 'end' })}`;
    if (ticks.length === 0) return labels;
    const seen = OUTCOMES.filter((_, rank) => rank > 0 && own.some((column) => column.rank === rank));
    const words = seen.map((outcome) => outcome.words).join(', ') || OUTCOMES[0].words;
    const button = html` role="button" tabindex="0" data-lane="${index}" aria-label="${resolver}: ${words}"`;
    const eventLines = events.map((event) => `M${event.x} ${y - BAR_HEIGHT - 3}v${BAR_HEIGHT + 22}`);
    return html`${labels}<g${clickable && button}>
      <rect x="${left - INSET + 1}" y="${y - BAR_HEIGHT - 2}" width="${right - left + 2 * INSET - 2}" height="${BAR_HEIGHT + 20}" opacity="0"/>
      <g stroke-dasharray="2 2">${drawRule(eventLines.join(''), 0.45)}</g>${drawLane(own, edge, y, most)}
    </g>`;
  });
  const headings = html`${events.length > 0 && drawText(0, 47, 'events', { faint: true })}${drawText(width, 47, 'root queries', { anchor: 'end', faint: true })}`;
  return {
    width,
    height: HEAD_HEIGHT + lanes.length * laneHeight,
    body: html`${drawAxis(chart, span, x, width)}${drawEventNumbers(events, right + INSET)}${!isNarrow && headings}${lanes}`,
    scale: `A bar covers ${spellDuration((to - from) / gaps)}, and the highest has ${count(most, 'root query', 'root queries')}.`,
    tickAt(lane, clicked) {
      const distance = (at: number) => (clicked === undefined ? 0 : Math.abs(edge(at + 0.5) - clicked));
      const [best] = (columns[lane] ?? [])
        .map((column, at) => ({ ...column, distance: distance(at) }))
        .filter(({ tick }) => tick >= 0)
        .map((column) => ({ ...column, rank: column.distance <= 2 * COLUMN_WIDTH ? column.rank : -1 }))
        .sort((a, b) => b.rank - a.rank || a.distance - b.distance);
      return best?.tick;
    },
  };
}
