import type { Analyzer, Column, Finding, Judgement, Observation, Section } from '../analyzer.ts';
import { spellSpan } from '../trace/lab-time.ts';
import { describeRules } from './faults.ts';
import { followSteps, STEP_LIMITED, type StepFields } from './follow.ts';
import { type ObservedStep, observeSteps } from './observe.ts';

export type { StepFields };

/** What an experiment's `analyze.ts` adds to the row of each step. */
export interface OwnMetrics<Fields extends object> {
  columns: Analyzer<Fields>['columns'];
  measure(step: ObservedStep, observation: Observation): Fields;
  sections?: Section[];
}

const GRADES: Record<StepFields['result'], Judgement> = { pass: 'good', fail: 'bad', observed: 'neutral' };

/** Gives a text such as `a:2 c:1`. A row from an older metrics file may lack the field. */
const formatCounts = (counts: Record<string, number> | null, prefix = '') =>
  Object.entries(counts ?? {})
    .flatMap(([key, count]) => (count > 0 ? `${key}:${prefix}${count}` : []))
    .join(' ') || '-';

/** Makes a column of counts by key. Past the capture's size limit, they are lower bounds. */
const countsColumn = (
  title: string,
  field: 'byLetter' | 'rootByType',
): Column<StepFields & { captureLimited?: boolean }> => ({
  title,
  text: (row) => formatCounts(row[field], row.captureLimited ? '≥' : ''),
});

const COLUMNS: Analyzer<StepFields>['columns'] = {
  result: { title: 'result' },
  reason: { title: 'expected, and what came' },
  asked: { title: 'asked' },
  answered: { title: 'NOERROR' },
  validated: { title: 'with AD' },
  answerMs: { title: 'median ms to a response' },
  rootQueries: { title: 'root queries', counted: true },
  rootTcp: { title: 'of those, over TCP', counted: true },
  primingQueries: { title: 'priming queries', counted: true },
  dnskeyQueries: { title: 'DNSKEY queries', counted: true },
  oldAddressQueries: { title: 'queries to old addresses', counted: true },
  byLetter: countsColumn('by letter', 'byLetter'),
  letters: { title: 'letters asked', counted: true },
  largestResponse: { title: 'largest root response, in bytes', counted: true },
  rcodes: { title: 'response codes', text: ({ rcodes }) => formatCounts(rcodes) },
  rootBytes: { title: 'root bytes', counted: true },
  rootByType: countsColumn('by type', 'rootByType'),
  interfered: { title: 'servers interfered with', optional: true },
  faultQueries: {
    title: 'queries that met each fault so far',
    optional: true,
    text: ({ faultQueries }) =>
      Object.entries(faultQueries ?? {})
        .map(([fault, met]) => `${met} (${fault})`)
        .join(', ') || '-',
  },
  anchor: { title: 'anchor', optional: true },
  day: { title: 'lab day at its end', optional: true },
  tickSeconds: {
    title: 'tick',
    optional: true,
    text: ({ tickSeconds }) => (tickSeconds ? spellSpan(tickSeconds) : '-'),
  },
  labSeconds: { title: 'lab seconds that it took', optional: true },
};

/** Makes the analyzer of an experiment file: a row for each step that has a name or an expectation. */
export const stepAnalyzer = <Own extends object = object>(
  own?: OwnMetrics<Own>,
): Analyzer<StepFields & Own> => ({
  title: 'Experiment file',
  about:
    'A step passes if all that the file expects of it held. One with no expectation that could fail is only observed.',
  columns: { ...COLUMNS, ...own?.columns } as Analyzer<StepFields & Own>['columns'],
  survivesCaptureLimit: true,
  read(observation) {
    const [steps, follower] = [observeSteps(observation), followSteps(observation)];
    for (const tick of steps.flatMap(({ ticks }) => ticks)) follower.add(tick);
    const named = steps.filter(({ variant }) => variant !== undefined);
    return follower.end().map((finding, index) => {
      // In an experiment's own metrics, a gap in the capture would read as a resolver that stopped asking.
      if (own && finding.captureLimited) return { ...finding, error: finding.error ?? STEP_LIMITED };
      const measured = own?.measure(named[index] as ObservedStep, observation);
      return { ...finding, fields: { ...finding.fields, ...measured } };
    }) as Finding<StepFields & Own>[];
  },
  // Metrics of an experiment's own may look at any message, so they need the whole capture in memory.
  follow: own ? undefined : (followSteps as Analyzer<StepFields & Own>['follow']),
  outcome: ({ result }) => result,
  grade: ({ result }) => GRADES[result],
  sections: own?.sections,
  notes: describeRules,
});
