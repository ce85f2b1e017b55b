import type { Analyzer, Section } from '../analyzer.ts';
import type { Run } from '../results/row.ts';
import type { Block } from '../tables/table.ts';
import { timelineSection } from '../timeline/section.ts';

/** Every experiment has these sections. Each is empty for runs that lack its data. */
const COMMON_SECTIONS: Section[] = [timelineSection];

/** The sections that come before an experiment's tables, and those that come after. */
export function sectionsOf({ sections = [] }: Analyzer): [before: Section[], after: Section[]] {
  const all = [...COMMON_SECTIONS, ...sections];
  return [all.filter(({ first }) => first), all.filter(({ first }) => !first)];
}

/** A section under its heading, or nothing if it is empty. */
export function sectionBlocks({ title, blocks }: Section, runs: Run[]): Block[] {
  const body = blocks?.(runs) ?? [];
  return body.length > 0 ? [{ kind: 'heading', text: title }, ...body] : [];
}

/** What a terminal shows of an experiment's sections. They all follow the tables. */
export const terminalBlocks = (analyzer: Analyzer, runs: Run[]): Block[] =>
  sectionsOf(analyzer)
    .flat()
    .flatMap((section) => section.terminal?.(runs) ?? sectionBlocks(section, runs));
