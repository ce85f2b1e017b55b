// `report --figure` writes one SVG file that needs nothing else, and that carries its own caveats.

import type { Some } from '../../common/collections.ts';
import { spellRuns } from '../../common/count.ts';
import { InputError } from '../../common/input-error.ts';
import { analyzerOfRuns } from '../analyzers.ts';
import { cubeOf } from '../cubes.ts';
import { listCaveats } from '../report/caveats.ts';
import { byExperiment, isRestricted, NOT_FOR_PUBLICATION } from '../report/notes.ts';
import { experimentBlocks, type View } from '../report/view.ts';
import type { Results, Run } from '../results/row.ts';
import { KINDS } from '../tables/cube.ts';
import { html } from '../tables/html.ts';
import { groupRepeats } from '../tables/pool.ts';
import { oneLine } from '../tables/table.ts';
import { numberEvents, spellMoment } from '../timeline/chart.ts';
import { chartsOf } from '../timeline/from-runs.ts';
import { drawMetric } from './metric.ts';
import { arrange, type Drawing, FONT_SIZE, legendKey, paragraph, stack } from './svg.ts';
import { drawSample, drawTable } from './table.ts';
import { drawTimeline, TIMELINE_ABOUT, TIMELINE_KEYS } from './timeline.ts';

/** Panels stand side by side up to `MOST_WIDTH`, and text is never narrower than `LEAST_WIDTH`. */
const [LEAST_WIDTH, MOST_WIDTH, MARGIN] = [560, 900, 12];

interface Content {
  subject: string;
  panels: Drawing[];
  keys?: Drawing[];
  about: string;
}

const heading = (text: string) => paragraph(text, LEAST_WIDTH, { bold: true });

function timelineContent(runs: Run[]): Content {
  const panels = chartsOf(runs).map((chart) => {
    const drawing = drawTimeline(chart, [0, chart.days], MOST_WIDTH);
    const events = numberEvents(chart).map(
      ({ number, day, text }) => `${number}. ${spellMoment(chart, day)}: ${text}`,
    );
    const texts = [drawing.scale, ...events].map((text) => paragraph(text, MOST_WIDTH));
    return stack([heading(chart.name), drawing, ...texts], 2);
  });
  if (panels.length === 0)
    throw new InputError(
      "These results have no timeline. It needs the captures of an experiment that moves the lab's clock.",
    );
  return {
    subject: 'timeline',
    panels,
    keys: TIMELINE_KEYS.map(({ sample, words }) => legendKey(sample, words)),
    about: `${TIMELINE_ABOUT} Each row shows one run.`,
  };
}

function tableContent(experiment: string, runs: Run[], view: View, subject: string): Content {
  const blocks = experimentBlocks(experiment, runs, view);
  const columns = cubeOf(experiment) ? `The columns are ${KINDS[view.by ?? 'server'].columns}s.` : '';
  const legends = blocks.filter((block) => block.kind === 'legend');
  return {
    subject,
    panels: blocks.flatMap((block) =>
      block.kind === 'table' ? stack([heading(block.table.title), drawTable(block.table)], 4) : [],
    ),
    keys: legends.flatMap(({ keys }) =>
      keys.map(({ sample, meaning }) => legendKey(drawSample(sample), meaning)),
    ),
    about: [columns, ...legends.map(({ about }) => about)].join(' ').trim(),
  };
}

/** A field that is neither a number nor yes or no gets a table. */
function contentOf(experiment: string, runs: Some<Run>, view: View): Content {
  const { metric = 'summary' } = view;
  if (metric === 'timeline') return timelineContent(runs);
  if (metric === 'all') throw new InputError('A figure shows one metric. Name one in place of "all".');
  const subject = analyzerOfRuns(experiment, runs).columns[metric]?.title;
  if (!subject) return tableContent(experiment, runs, { ...view, metric: 'outcome' }, 'outcome');
  const chart = drawMetric(runs, metric);
  return chart ? { subject, ...chart } : tableContent(experiment, runs, view, subject);
}

function describeSample(runs: Run[]): string {
  const sizes = groupRepeats(runs).map((repeats) => repeats.filter(({ row }) => row.status === 'ok').length);
  const sample = `Measured in rootlab's test network, with ${spellRuns(sizes)} of each combination.`;
  return Math.max(...sizes) > 1 ? sample : `${sample} One run is only a sample.`;
}

/** XML allows no control characters, lone surrogates or noncharacters, which users' text may hold. */
const validXml = (markup: string) => oneLine(markup).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');

export function drawFigure(results: Results, view: View): string {
  const experiments = byExperiment(results.runs);
  const [first] = experiments;
  if (!first) throw new InputError('There are no results to draw.');
  if (experiments.length > 1)
    throw new InputError(
      `A figure shows one experiment, and these results have ${experiments.map(([name]) => name).join(', ')}.`,
    );
  const [experiment, runs] = first;
  const analyzer = analyzerOfRuns(experiment, runs);
  const { subject, panels, keys = [], about } = contentOf(experiment, runs, view);
  const title = `${analyzer.title}: ${subject}`;
  const drawing = arrange(panels, MOST_WIDTH, [28, 18]);
  const width = Math.max(LEAST_WIDTH, drawing.width);
  const notes = [about, analyzer.foreign ? '' : describeSample(runs), ...listCaveats(results)]
    .filter(Boolean)
    .map((note) => paragraph(note.replaceAll('`', ''), width, { faint: true }));
  const figure = stack(
    [
      ...(isRestricted(results) ? [heading(NOT_FOR_PUBLICATION)] : []),
      paragraph(title, width, { bold: true }),
      drawing,
      arrange(keys, width, [16, 6]),
      stack(notes, 2),
    ],
    12,
  );
  const [outerWidth, outerHeight] = [figure.width, figure.height].map((size) => Math.ceil(size) + 2 * MARGIN);
  const svg = html`<svg xmlns="http://www.w3.org/2000/svg" width="${outerWidth}" height="${outerHeight}" viewBox="0 0 ${outerWidth} ${outerHeight}" font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" color="#1b1f24" fill="#1b1f24">
    <title>${title}</title><rect width="100%" height="100%" fill="#fff"/>
    <g transform="translate(${MARGIN} ${MARGIN})">${figure.body}</g>
  </svg>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${validXml(svg.markup)}\n`;
}
