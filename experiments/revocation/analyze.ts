import type { Analyzer } from '../../analysis/analyzer.ts';
import { phaseAnalyzer } from '../../analysis/timeline/phases.ts';
import { COLUMNS, measure } from './measure.ts';
import type { Fields } from './pairs.ts';
import { noteWithheld, withholdUndercounts } from './short-timers.ts';
import { SECTIONS, summarize } from './summary.ts';

const phases = phaseAnalyzer({ columns: COLUMNS, measure });

export const analyzer: Analyzer<Fields> = {
  ...phases,
  read: (observation) => withholdUndercounts(phases.read(observation)),
  sections: SECTIONS,
  summarize,
  notes: noteWithheld,
};
