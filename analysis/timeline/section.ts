import type { Section } from '../analyzer.ts';
import { chartsOf } from './from-runs.ts';
import { renderTimelines } from './html.ts';
import { timelineBlocks } from './text.ts';

/** Any experiment that moved the clock gets this section. */
export const timelineSection: Section = {
  title: 'Timeline',
  first: true,
  html(runs) {
    const [first, ...rest] = chartsOf(runs);
    return first ? renderTimelines([first, ...rest]) : null;
  },
  terminal: (runs) => timelineBlocks(chartsOf(runs)),
};
