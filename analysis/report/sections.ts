import type { Analyzer, Section } from '../analyzer.ts';
import { loadSection } from '../load/section.ts';
import type { Run } from '../results/row.ts';
import type { Block } from '../tables/table.ts';
import { chartsOf } from '../timeline/from-runs.ts';
import { renderTimelines } from '../timeline/html.ts';
import { timelineBlocks } from '../timeline/text.ts';

/** Every experiment has this section. It is empty unless the clock moved. */
export const timelineSection: Section = {
  title: 'Timeline',
  first: true,
  html(runs) {
    const [first, ...rest] = chartsOf(runs);
    return first ? renderTimelines([first, ...rest]) : null;
  },
  terminal: (runs) => timelineBlocks(chartsOf(runs)),
};

/** Gives the sections that come before an experiment's tables, and those that come after. */
export function sectionsOf({ sections = [] }: Analyzer): [before: Section[], after: Section[]] {
  const all = [loadSection, timelineSection, ...sections];
  return [all.filter(({ first }) => first), all.filter(({ first }) => !first)];
}

/** Gives a section under its heading, or nothing if it is empty. */
export function sectionBlocks({ title, blocks }: Section, runs: Run[]): Block[] {
  const body = blocks?.(runs) ?? [];
  return body.length > 0 ? [{ kind: 'heading', text: title }, ...body] : [];
}

/** Gives what a terminal shows of an experiment's sections. They all follow the tables. */
export const terminalBlocks = (analyzer: Analyzer, runs: Run[]): Block[] =>
  sectionsOf(analyzer)
    .flat()
    .flatMap((section) => section.terminal?.(runs) ?? sectionBlocks(section, runs));
