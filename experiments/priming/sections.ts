import type { Section } from '../../analysis/analyzer.ts';
import type { Run } from '../../analysis/results/row.ts';
import { type Html, html } from '../../analysis/tables/html.ts';
import { defaultRuns, loadBlocks, propertyBlocks } from './background.ts';
import { drawSizeChart } from './size-chart.ts';
import { verdictBlocks } from './verdict/verdicts.ts';

function renderSizes(all: Run[]): Html | null {
  const runs = defaultRuns(all);
  const chart = drawSizeChart(runs);
  const context = runs[0]?.place.context;
  const about = html`<p>The largest priming response that any resolver received${context && html` with <code>${context}</code>`}, in bytes on a log scale: ● over UDP, ○ over TCP if that was larger. The lines are the limit without EDNS (512), the usual EDNS limit (1232) and Ethernet's MTU (1500).</p>`;
  return chart && html`${about}${chart}`;
}

export const SECTIONS: Section[] = [
  { title: 'Verdicts', blocks: verdictBlocks },
  { title: 'Response sizes', html: renderSizes },
  { title: 'Resolver properties', blocks: propertyBlocks, terminal: () => [] },
  { title: 'Load on the root', blocks: loadBlocks, terminal: () => [] },
];
