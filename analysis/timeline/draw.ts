// The timelines of report.html. The page draws them again when another cell or span is chosen.

import { sum } from '../../common/collections.ts';
import { withCommas } from '../../common/count.ts';
import { type Html, html } from '../tables/html.ts';
import {
  type Chart,
  type Column,
  columnsOf,
  dateOf,
  type Lane,
  marksOf,
  type Span,
  spellDays,
  ticksWithin,
} from './chart.ts';
import { OUTCOMES, outcomeAt } from './outcome.ts';

/** A column of outcomes is at least a pixel wide on a laptop. */
export const COLUMNS = 720;
const MOST_BARS = 120;

/** With more cells than this, the page opens with the first alone. */
const MOST_SHOWN = 12;

export interface TimelineChoice {
  /** A chart's name, or `all`. */
  cell: string;
  from: string;
  to: string;
}

/** Of the names in the URL. */
export const prefixOf = ({ experiment }: Chart): string => `${encodeURIComponent(experiment)}.timeline-`;

export function readTimelineChoice(charts: [Chart, ...Chart[]], query: URLSearchParams): TimelineChoice {
  const [cell = '', from = '', to = ''] = ['cell', 'from', 'to'].map(
    (name) => query.get(prefixOf(charts[0]) + name) ?? '',
  );
  const isKnown = cell === 'all' || charts.some(({ name }) => name === cell);
  return { cell: isKnown ? cell : charts.length > MOST_SHOWN ? charts[0].name : 'all', from, to };
}

/** A span that makes no sense is the whole. */
export function spanOf({ days }: Chart, choice: TimelineChoice): Span {
  const [from, to] = [Math.max(0, Number(choice.from) || 0), Math.min(days, Number(choice.to) || days)];
  return from < to ? [from, to] : [0, days];
}

const percent = (day: number, [from, to]: Span) => `left:${(((day - from) / (to - from)) * 100).toFixed(2)}%`;

function drawAxis(span: Span): Html {
  const [from, to] = span;
  const power = 10 ** Math.floor(Math.log10((to - from) / 8));
  const step = power * ([1, 2, 5].find((times) => (to - from) / (power * times) <= 8) ?? 10);
  const first = Math.ceil(from / step);
  const days = Array.from(
    { length: Math.floor(to / step) - first + 1 },
    (_, index) => (first + index) * step,
  );
  return html`${days.map((day) => html`<span style="${percent(day, span)}">${Number(day.toPrecision(8))}</span>`)}`;
}

/** A worse outcome is also thicker, for those who cannot tell the colours apart. */
const drawBand = (rank: number, from: number, to: number): Html =>
  html`<rect class="${outcomeAt(rank).style}" x="${from}" y="16" width="${to - from}" height="${4 + 2 * rank}"/>`;

function drawOutcomes(columns: Column[]): Html {
  const starts = [...columns.keys()].filter((at) => columns[at]?.rank !== columns[at - 1]?.rank);
  return html`${starts.map((at, index) => drawBand(columns[at]?.rank ?? 0, at, starts[index + 1] ?? COLUMNS))}`;
}

function drawBars(rates: number[], top: number): Html {
  const width = COLUMNS / rates.length;
  const steps = rates.map((rate, at) => {
    const y = 16 - (15 * Math.log1p(rate)) / Math.log1p(top);
    return `V${y.toFixed(1)}H${((at + 1) * width).toFixed(1)}`;
  });
  return html`<path class="load" d="M0 16${steps.join('')}V16z"/>`;
}

function drawLane(lane: Lane, index: number, span: Span, bars: Html): Html {
  const { resolver, ticks } = lane;
  if (ticks.length === 0)
    return html`<span>${resolver}</span><span class="mark grey">lab error</span><span></span>`;
  const columns = columnsOf(ticks, span, COLUMNS);
  const seen = OUTCOMES.filter((_, rank) => rank > 0 && columns.some((column) => column.rank === rank));
  const words = seen.map((outcome) => outcome.words).join(', ') || OUTCOMES[0].words;
  return html`<span>${resolver}</span>
    <button type="button" data-lane="${index}" aria-label="${resolver}: ${words}">
      <svg viewBox="0 0 ${COLUMNS} 28" preserveAspectRatio="none" aria-hidden="true">${bars}${drawOutcomes(columns)}</svg>
    </button>
    <span class="total">${withCommas(sum(ticksWithin(ticks, span).map((tick) => tick[4])))}</span>`;
}

function drawChart(chart: Chart, span: Span): Html {
  const [from, to] = span;
  // Bars that are narrower than the ticks would make a spike of each step that takes no time.
  const moments = Math.max(
    ...chart.lanes.map(
      ({ ticks }) =>
        new Set(ticksWithin(ticks, span).map(([day]) => Math.round(((day - from) / (to - from)) * MOST_BARS)))
          .size,
    ),
  );
  const bars = Math.max(1, moments - 1);
  const rates = chart.lanes.map(({ ticks }) =>
    columnsOf(ticks, span, bars).map(({ rootQueries }) => (rootQueries * bars) / (to - from)),
  );
  const top = Math.max(1, ...rates.flat());
  const marks = marksOf(chart).filter(({ day }) => day >= from && day <= to);
  const pins = marks.map(
    ({ number, day, text }) =>
      html`<span style="${percent(day, span)}" title="${text}"><b>${number}</b></span>`,
  );
  const events = marks.map(
    ({ number, day, text }) =>
      html`<li value="${number}">Day ${spellDays(day)}, ${dateOf(chart, day).slice(0, 10)}: ${text}</li>`,
  );
  return html`<figure class="timeline" data-chart="${chart.name}">
    <figcaption>${chart.name}</figcaption>
    <div class="lanes">
      <span class="quiet">day</span><div class="axis">${drawAxis(span)}</div><span class="total quiet">root queries</span>
      <div class="pins" style="grid-row:2/span ${chart.lanes.length + 1}">${pins}</div>
      <span class="quiet events">events</span><span></span><span></span>
      ${chart.lanes.map((lane, index) => drawLane(lane, index, span, drawBars(rates[index] ?? [], top)))}
    </div>
    <p class="quiet key">Day 0 is ${dateOf(chart, 0).slice(0, 10)}. The highest bar is ${withCommas(Math.round(top))} root queries a day.</p>
    ${events.length > 0 && html`<ol class="key">${events}</ol>`}
  </figure>`;
}

export const drawCharts = (charts: Chart[], choice: TimelineChoice): Html =>
  html`${charts
    .filter(({ name }) => choice.cell === 'all' || name === choice.cell)
    .map((chart) => drawChart(chart, spanOf(chart, choice)))}`;

/** The timelines of one experiment, with their legend and pickers. */
export function drawTimelines(charts: [Chart, ...Chart[]]): Html {
  const prefix = prefixOf(charts[0]);
  const choice = readTimelineChoice(charts, new URLSearchParams());
  const keys = OUTCOMES.map(
    ({ words }, rank) =>
      html`<li><svg class="swatch" viewBox="0 15 9 13" preserveAspectRatio="none">${drawBand(rank, 0, 9)}</svg> ${words}</li>`,
  );
  const options = ['all', ...charts.map(({ name }) => name)].map(
    (name) => html`<option value="${name}" ${name === choice.cell && 'selected'}>${name}</option>`,
  );
  const dayPicker = (name: string, label: string) =>
    html`<div><label for="${prefix}${name}">${label}</label><input id="${prefix}${name}" name="${prefix}${name}" type="number" min="0" step="any"></div>`;
  return html`<p>Each row is a resolver, in lab time. Its strip shows what its client got, and where ticks are too narrow to tell apart, the worst of them. The bars above the strip are its root queries a day, on a log scale; longer ticks mean fewer client queries a day, and so lower bars. <span class="screen">Click a row to see the messages of that tick.</span></p>
    <div class="legend"><ul>${keys}</ul></div>
    <form class="pickers" id="${prefix}pickers">
      <div><label for="${prefix}cell">Timeline of</label><select id="${prefix}cell" name="${prefix}cell">${options}</select></div>
      ${dayPicker('from', 'From day')}${dayPicker('to', 'To day')}
    </form>
    <div id="${prefix}charts">${drawCharts(charts, choice)}</div>`;
}
