// This file draws one metric as dots with intervals. Each panel has a row for each case, and all share a scale.

import { groupsOf, type Some, sum, unique } from '../../common/collections.ts';
import { count, withCommas } from '../../common/count.ts';
import { analyzerOf, measureOf } from '../analyzers.ts';
import type { Run } from '../results/row.ts';
import { chanceOfAtMost } from '../statistics/binomial.ts';
import { percentInterval } from '../statistics/rate.ts';
import { html } from '../tables/html.ts';
import { poolRepeats } from '../tables/pool.ts';
import { describeRepeats } from '../tables/spell.ts';
import {
  BLUE,
  type Drawing,
  drawRule,
  drawText,
  multiplesOf,
  paragraph,
  round,
  roundStep,
  stack,
  widestText,
} from './svg.ts';

interface Estimate {
  value: number;
  low: number;
  high: number;
  /** There are too few runs for a 95% interval, so `low` and `high` are their least and greatest values. */
  isRange?: boolean;
}

/** Gives the median with its 95% interval, which is two of the values and assumes nothing about their distribution. */
export function estimateMedian(values: number[]): Estimate {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (index: number) => sorted.at(index) as number;
  const { length } = sorted;
  let cut = 0;
  while (chanceOfAtMost(cut + 1, length, 0.5) <= 0.025) cut++;
  const value = (at((length - 1) >> 1) + at(length >> 1)) / 2;
  return { value, low: at(cut), high: at(-1 - cut), isRange: chanceOfAtMost(0, length, 0.5) > 0.025 };
}

/** Gives percentages. Each value is 0 or 1. */
function estimateShare(values: number[]): Estimate {
  const [low, high] = percentInterval({ hits: sum(values), runs: values.length });
  return { value: (100 * sum(values)) / values.length, low, high };
}

const [PLOT_WIDTH, ROW_HEIGHT] = [200, 20];

interface Scale {
  ticks: number[];
  isLog: boolean;
  x(value: number): number;
}

function scaleOf(values: number[]): Scale {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const isLog = least === 0 && most > 100 * Math.max(1, Math.min(...values.filter(Boolean)));
  const step = roundStep((most - least || 4) / 4);
  const decades = Math.ceil(Math.log10(most));
  const ticks = isLog
    ? [0, ...[decades / 3, (2 * decades) / 3, decades].map((power) => 10 ** Math.round(power))]
    : multiplesOf(step, Math.floor(least / step) * step, Math.ceil((most || 1) / step) * step);
  const stretch = isLog ? Math.log1p : Number;
  const [from, to] = [stretch(ticks[0] ?? 0), stretch(ticks.at(-1) ?? 1)];
  return { ticks, isLog, x: (value) => round((PLOT_WIDTH * (stretch(value) - from)) / (to - from)) };
}

const spellNumber = (value: number) =>
  Math.abs(value) >= 100 ? withCommas(Math.round(value)) : String(Number(value.toPrecision(3)));

/** Runs differ in these ways. The rows of a panel are the first of these that has several values. */
const AXES: ((run: Run) => string)[] = [
  ({ row }) => row.case ?? '',
  ({ place }) => `scheme ${place.scheme}`,
  ({ place }) => place.context || 'default conditions',
  ({ place }) => `server ${place.server}`,
  ({ row }) => (row.variant ? `"${row.variant}"` : ''),
  ({ place }) => place.resolver,
];

interface Line {
  label: string;
  /** Single runs have their values here, if those lie on the scale. */
  values: number[];
  estimate?: Estimate;
  text: string;
}

function lineOf(label: string, runs: Some<Run>, field: string, isShare: boolean): Line {
  const values = runs.flatMap(({ row }) =>
    row.status === 'ok' && (row[field] ?? null) !== null ? Number(row[field]) : [],
  );
  const allBroke = runs.every(({ row }) => row.status === 'error');
  if (values.length === 0) return { label, values, text: allBroke ? 'lab error' : 'no value' };
  if (isShare)
    return { label, values: [], estimate: estimateShare(values), text: `${sum(values)} of ${values.length}` };
  const estimate = estimateMedian(values);
  // A resolver that fails may send few queries, which must not look like a saving.
  const mark = poolRepeats(runs, measureOf(runs[0].row.experiment, 'outcome'));
  const failures = mark.failures.length > 0 && (describeRepeats(mark)[0] ?? mark.text);
  const sample = [(!failures || values.length !== mark.repeats) && count(values.length, 'run'), failures]
    .filter(Boolean)
    .join('; ');
  const isCounted = analyzerOf(runs[0].row.experiment).columns[field]?.counted;
  const atLeast = isCounted && runs.some(({ row }) => row.captureLimited) ? '≥ ' : '';
  const text = `${atLeast}${spellNumber(estimate.value)} (${sample})`;
  return { label, values, estimate, text };
}

function drawPanel(lines: Line[], { ticks, x }: Scale, left: number, right: number): Drawing {
  const bottom = lines.length * ROW_HEIGHT;
  const axis = ticks.map(
    (tick) =>
      html`${drawRule(`M${left + x(tick)} 0V${bottom}`)}${drawText(left + x(tick), bottom + 14, spellNumber(tick), { anchor: 'middle', faint: true })}`,
  );
  const rows = lines.map(({ label, values, estimate, text }, index) => {
    const y = (index + 0.5) * ROW_HEIGHT;
    const runs = unique(values.map(x)).map((at) => `M${left + at} ${y - 5}v10`);
    const mark =
      estimate &&
      html`<path d="M${left + x(estimate.low)} ${y}H${left + x(estimate.high)}" stroke="${BLUE}" stroke-width="2"${estimate.isRange && html` stroke-dasharray="3 2"`}/>
        <circle cx="${left + x(estimate.value)}" cy="${y}" r="3.5" fill="${BLUE}"/>`;
    return html`${drawText(0, y + 4, label)}${drawRule(runs.join(''), 0.6)}${mark}${drawText(left + PLOT_WIDTH + 12, y + 4, text)}`;
  });
  return { width: left + PLOT_WIDTH + right, height: bottom + 18, body: html`${axis}${rows}` };
}

/** Gives nothing unless the field is a number, or yes or no. */
export function drawMetric(runs: Some<Run>, field: string): { panels: Drawing[]; about: string } | undefined {
  const [type, ...others] = unique(runs.flatMap(({ row }) => (row[field] == null ? [] : typeof row[field])));
  if (others.length > 0 || (type !== 'number' && type !== 'boolean')) return undefined;
  const isShare = type === 'boolean';
  const varied = AXES.filter((axis) => unique(runs.map(axis)).length > 1);
  const [across = ({ place }: Run) => place.resolver, ...rest] = varied;
  const nameOf = (run: Run) => rest.map((axis) => axis(run)).filter(Boolean);
  const panels = groupsOf(runs, nameOf).map((own) => ({
    title: nameOf(own[0]).reverse().join(', '),
    lines: groupsOf(own, across).map((repeats) => lineOf(across(repeats[0]), repeats, field, isShare)),
  }));
  const lines = panels.flatMap((panel) => panel.lines);
  const scale = scaleOf(isShare ? [100] : lines.flatMap(({ values }) => values));
  const left = widestText(lines.map(({ label }) => label)) + 14;
  const right = widestText(lines.map(({ text }) => text)) + 12;
  const common = AXES.filter((axis) => !varied.includes(axis)).map((axis) => axis(runs[0]));
  const about = [
    `All results are for: ${common.filter(Boolean).join(', ') || 'the values named'}.`,
    isShare
      ? 'A dot is the percentage of runs with "yes", and a line is its exact 95% interval.'
      : 'A dot is the median, and each upright stroke is the value of one or more runs.',
    !isShare &&
      lines.some(({ estimate }) => estimate?.isRange === false) &&
      'A solid line is the 95% interval of the median.',
    lines.some(({ estimate }) => estimate?.isRange) &&
      'Fewer than 6 runs allow no 95% interval, so a dashed line gives their range.',
    scale.isLog && 'The scale is logarithmic.',
  ];
  return {
    about: about.filter(Boolean).join(' '),
    panels: panels.map(({ title, lines: own }) => {
      const panel = drawPanel(own, scale, left, right);
      return title ? stack([paragraph(title, panel.width, { bold: true }), panel], 4) : panel;
    }),
  };
}
