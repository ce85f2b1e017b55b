// This file renders the timelines of report.html. The page draws them again for its width and the reader's choice.

import type { Some } from '../../common/collections.ts';
import { inlineSvg } from '../figures/svg.ts';
import { drawTimeline, TIMELINE_ABOUT, TIMELINE_KEYS } from '../figures/timeline.ts';
import { type Html, html } from '../tables/html.ts';
import { type Chart, eventsWithin, type Span, spellDay, spellMoment } from './chart.ts';

/** With more cells than this, the page opens with the first alone. */
const MOST_SHOWN = 12;
/** A page without its script keeps this width. */
const DEFAULT_WIDTH = 1100;

export interface TimelineChoice {
  /** This is a chart's name, or `all`. */
  cell: string;
  from: string;
  to: string;
}

/** The timeline's ids, and its names in the URL, start with this. */
export const prefixOf = ({ experiment }: Chart): string => `${encodeURIComponent(experiment)}.timeline-`;

export function readTimelineChoice(charts: Some<Chart>, query: URLSearchParams): TimelineChoice {
  const [cell = '', from = '', to = ''] = ['cell', 'from', 'to'].map(
    (name) => query.get(prefixOf(charts[0]) + name) ?? '',
  );
  const isKnown = cell === 'all' || charts.some(({ name }) => name === cell);
  return { cell: isKnown ? cell : charts.length > MOST_SHOWN ? charts[0].name : 'all', from, to };
}

/** Gives the days to draw. The notice tells the reader when they are not quite those that were asked for. */
export function spanOf({ days }: Chart, choice: TimelineChoice): { span: Span; notice?: string } {
  const [from, to] = [Number(choice.from || 0), Number(choice.to || days)];
  const margin = to - from < 1 / 1440 ? 0.5 : 0;
  const span: Span = [Math.max(0, from - margin), Math.min(days, to + margin)];
  if (from <= to && span[1] - span[0] >= 1 / 1440)
    return { span, notice: margin ? `This is the day around day ${from}.` : undefined };
  const fault =
    from > to && from <= days ? '"From day" is after "To day"' : `The days run from 0 to ${spellDay(days)}`;
  return { span: [0, days], notice: `${fault}, so this is the whole timeline.` };
}

function renderChart(chart: Chart, choice: TimelineChoice, width: number): Html {
  const { span, notice } = spanOf(chart, choice);
  const drawing = drawTimeline(chart, span, width, true);
  const events = eventsWithin(chart, span).map(
    ({ number, day, text }) => html`<li value="${number}"><b>${spellMoment(chart, day)}:</b> ${text}</li>`,
  );
  return html`<figure class="timeline" data-chart="${chart.name}">
    <figcaption>${chart.name}</figcaption>
    ${notice && html`<p class="notice" role="status">${notice}</p>`}
    ${inlineSvg(drawing, 'group', chart.name)}
    <p class="quiet key">${drawing.scale}</p>
    ${events.length > 0 && html`<ol class="key">${events}</ol>`}
  </figure>`;
}

export const renderCharts = (charts: Chart[], choice: TimelineChoice, width: number): Html =>
  html`${charts
    .filter(({ name }) => choice.cell === 'all' || name === choice.cell)
    .map((chart) => renderChart(chart, choice, width))}`;

/** Renders the timelines of one experiment, with their legend and pickers. */
export function renderTimelines(charts: Some<Chart>): Html {
  const prefix = prefixOf(charts[0]);
  const choice = readTimelineChoice(charts, new URLSearchParams());
  const keys = TIMELINE_KEYS.map(
    ({ words, sample }) => html`<li>${inlineSvg(sample, 'img', '')} ${words}</li>`,
  );
  const options = ['all', ...charts.map(({ name }) => name)].map(
    (name) => html`<option value="${name}" ${name === choice.cell && 'selected'}>${name}</option>`,
  );
  const dayPicker = (name: string, label: string) =>
    html`<div><label for="${prefix}${name}">${label}</label><input id="${prefix}${name}" name="${prefix}${name}" type="number" min="0" step="any"></div>`;
  return html`<p>${TIMELINE_ABOUT} <span class="screen">Click a mark to see its messages.</span></p>
    <div class="legend"><ul>${keys}</ul></div>
    <form class="pickers" id="${prefix}pickers">
      <div><label for="${prefix}cell">Timeline of</label><select id="${prefix}cell" name="${prefix}cell">${options}</select></div>
      ${dayPicker('from', 'From day')}${dayPicker('to', 'To day')}
    </form>
    <div id="${prefix}charts">${renderCharts(charts, choice, DEFAULT_WIDTH)}</div>`;
}
