import { unique } from '../../common/collections.ts';
import type { Section } from '../analyzer.ts';
import {
  BLUE,
  drawRule,
  drawText,
  inlineSvg,
  multiplesOf,
  round,
  roundStep,
  widestText,
} from '../figures/svg.ts';
import type { Run } from '../results/row.ts';
import { type Html, html, toHtml } from '../tables/html.ts';
import { asBlocks, type Block, plainTable } from '../tables/table.ts';
import { boundsOf, isBaseline, loadNamer, spellNumber, spellRatio } from './summary.ts';
import { type WeighedLoad, weighLoad } from './weigh.ts';

const [ROW_HEIGHT, PLOT_WIDTH, LABEL_WIDTH] = [24, 480, 60];

/** The axis ends here, since one resolver in a loop would flatten all other bars. */
const HIGHEST_RATIO = 4;

function drawChart(loads: WeighedLoad[]): Html {
  const nameOf = loadNamer(loads);
  const hasRatios = loads.some((load) => load.ratio !== null && !isBaseline(load));
  const bars = loads.map((load) => ({
    name: nameOf(load),
    value: hasRatios ? load.ratio : load.rootQueries,
    bounds: hasRatios && load.ratios.length > 1 ? boundsOf(load).filter(Number.isFinite) : [],
  }));
  const highest = Math.max(0, ...bars.flatMap(({ value, bounds }) => [value ?? 0, ...bounds])) || 1;
  const most = hasRatios ? Math.min(highest, HIGHEST_RATIO) : highest;
  const [left, bottom] = [10 + widestText(bars.map(({ name }) => name)), ROW_HEIGHT * bars.length];
  const x = (value: number) => round(left + (PLOT_WIDTH * Math.min(value, most)) / most);
  const spell = (value: number | null) =>
    value === null ? 'no figure' : (hasRatios ? spellRatio : spellNumber)(value);
  const axis = multiplesOf(roundStep(most / 6), 0, most).map(
    (value) =>
      html`${drawRule(`M${x(value)} 0V${bottom}`)}${drawText(x(value), bottom + 14, spellNumber(value), { anchor: 'middle', faint: true })}`,
  );
  const rows = bars.map(({ name, value, bounds: [low, high] }, index) => {
    const top = index * ROW_HEIGHT;
    return html`${drawText(0, top + 16, name)}
      <rect x="${left}" y="${top + 4}" width="${round(x(value ?? 0) - left)}" height="16" fill="${BLUE}" opacity="0.7"/>
      ${low !== undefined && high !== undefined && drawRule(`M${x(low)} ${top + 8}v8m0 -4H${x(high)}m0 -4v8`, 1)}
      ${drawText(x(Math.max(value ?? 0, high ?? 0)) + 6, top + 16, spell(value))}`;
  });
  const drawing = { width: left + PLOT_WIDTH + LABEL_WIDTH, height: bottom + 20, body: html`${axis}${rows}` };
  const about = hasRatios
    ? `Each bar is the ratio of root queries to the baseline's. Its line runs from the lowest ratio of any one resolver to the highest.${highest > most ? ` Both are cut off at ${most}.` : ''}`
    : 'Each bar is the root queries for 1,000 client queries.';
  const words = bars.map(({ name, value }) => `${name}: ${spell(value)}`).join('; ');
  return html`<p>${about}</p><div class="scroll" role="region" aria-label="Root load" tabindex="0">${inlineSvg(drawing, 'img', words)}</div>`;
}

function detailBlocks(runs: Run[]): Block[] {
  const loads = weighLoad(runs);
  const nameOf = loadNamer(loads);
  const table = (
    title: string,
    figuresOf: (load: WeighedLoad) => Record<string, number>,
    spell = spellNumber,
  ) => {
    const keys = unique(loads.flatMap((load) => Object.keys(figuresOf(load))));
    const cell = (figure?: number) => (figure === undefined ? '-' : spell(figure));
    const lines = loads.map((load) => [nameOf(load), ...keys.map((key) => cell(figuresOf(load)[key]))]);
    return keys.length > 0 ? [plainTable(title, ['', ...keys], lines)] : [];
  };
  const ratiosOf = ({ ratios }: WeighedLoad) =>
    Object.fromEntries(ratios.map(({ resolver, ratio }) => [resolver, ratio]));
  return asBlocks([
    ...table('Root queries for 1,000 client queries, by type', ({ byType }) => byType),
    ...table('Root queries for 1,000 client queries, by letter', ({ byLetter }) => byLetter),
    ...table('The ratio of each resolver alone', ratiosOf, spellRatio),
  ]);
}

/** Every experiment has this section. It is empty unless the runs have a population. */
export const loadSection: Section = {
  title: 'Root load',
  first: true,
  blocks: detailBlocks,
  html(runs) {
    const loads = weighLoad(runs);
    return loads.length > 0 ? html`${drawChart(loads)}${toHtml(detailBlocks(runs))}` : null;
  },
};
