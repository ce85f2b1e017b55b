import type { Analyzer, Judgement, Observation, Section } from '../analyzer.ts';
import { spellSpan } from '../trace/lab-time.ts';
import { followSteps, type StepFields } from './follow.ts';
import type { Measured } from './measure.ts';
import { type ObservedStep, observeSteps } from './observe.ts';

export type { StepFields };

/** What an experiment's `analyze.ts` adds to the row of each step. */
export interface OwnMetrics<Fields extends object> {
  columns: Analyzer<Fields>['columns'];
  measure(step: ObservedStep, observation: Observation): Fields;
  sections?: Section[];
}

const GRADES: Record<StepFields['result'], Judgement> = { pass: 'good', fail: 'bad', observed: 'neutral' };

const spellLetters = ({ byLetter }: Measured) =>
  Object.entries(byLetter)
    .flatMap(([letter, count]) => (count > 0 ? `${letter}:${count}` : []))
    .join(' ') || '-';

const COLUMNS: Analyzer<StepFields>['columns'] = {
  result: { title: 'result' },
  reason: { title: 'expected, and what came' },
  asked: { title: 'asked' },
  answered: { title: 'NOERROR' },
  validated: { title: 'with AD' },
  answerMs: { title: 'median ms to a response' },
  rootQueries: { title: 'root queries' },
  rootTcp: { title: 'of those, over TCP' },
  primingQueries: { title: 'priming queries' },
  dnskeyQueries: { title: 'DNSKEY queries' },
  oldAddressQueries: { title: 'queries to old addresses' },
  byLetter: { title: 'by letter', text: spellLetters },
  largestResponse: { title: 'largest root response, in bytes' },
  anchor: { title: 'anchor', optional: true },
  day: { title: 'lab day at its end', optional: true },
  tickSeconds: {
    title: 'tick',
    optional: true,
    text: ({ tickSeconds }) => (tickSeconds ? spellSpan(tickSeconds) : '-'),
  },
};

/** The analyzer of an experiment file: a row for each step that has a name or an expectation. */
export const stepAnalyzer = <Own extends object = object>(
  own?: OwnMetrics<Own>,
): Analyzer<StepFields & Own> => ({
  title: 'Experiment file',
  about: 'A step passes if all that the file expects of it held. One with no expectation is only observed.',
  columns: { ...COLUMNS, ...own?.columns } as Analyzer<StepFields & Own>['columns'],
  survivesCaptureLimit: true,
  read(observation) {
    const [steps, follower] = [observeSteps(observation), followSteps(observation)];
    for (const tick of steps.flatMap(({ ticks }) => ticks)) follower.add(tick);
    const named = steps.filter(({ variant }) => variant !== undefined);
    return follower.end().map((finding, index) => ({
      ...finding,
      fields: { ...finding.fields, ...(own?.measure(named[index] as ObservedStep, observation) as Own) },
    }));
  },
  // Metrics of an experiment's own may look at any message, so they need the whole capture in memory.
  follow: own ? undefined : (followSteps as Analyzer<StepFields & Own>['follow']),
  outcome: ({ result }) => result,
  grade: ({ result }) => GRADES[result],
  sections: own?.sections,
});
