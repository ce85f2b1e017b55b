import type { Analyzer, Finding, Judgement, Observation } from '../../analysis/analyzer.ts';
import { copiesOf, gatherEvidence } from './evidence.ts';
import { RULES, type Verdict } from './rules.ts';
import { savings } from './savings.ts';

interface Fields {
  result: Verdict[0] | 'not supported' | 'observed';
  reason: string | null;
  feature: string | null;
  rootQueries: number;
  rootBytes: number;
  copyBytes: number;
}

const GRADES: Record<Fields['result'], Judgement> = {
  ...{ pass: 'good', fail: 'bad', undecided: 'doubtful' },
  ...{ 'not supported': 'neutral', observed: 'neutral' },
};

function read(observation: Observation): Finding<Fields>[] {
  const evidence = gatherEvidence(observation);
  const { rootQueries, rootBytes, copyBytes, first, soon, late } = evidence;
  const feature = copiesOf(observation).features[observation.resolver.id] ?? null;
  const measured = { feature, rootQueries, rootBytes, copyBytes };
  const rules = RULES.filter((rule) => rule.case === observation.cell.case);
  if (rules.length === 0) {
    const reason = `it answered from ${[...new Set([first, soon, late])].join(', then from ')}`;
    return [{ fields: { result: 'observed', reason, ...measured } }];
  }
  return rules.map(({ name, judge }) => {
    const [result, reason] = feature ? judge(evidence) : (['not supported', null] as const);
    return {
      variant: name,
      fields: { result, reason, ...measured },
      cause: result === 'fail' ? reason : null,
    };
  });
}

export const analyzer: Analyzer<Fields> = {
  title: "Each resolver's own local root",
  about: 'Whether a resolver that keeps a copy of the root zone follows six rules.',
  columns: {
    result: { title: 'result' },
    reason: { title: 'what it did' },
    feature: { title: 'feature' },
    rootQueries: { title: 'root queries for the workload' },
    rootBytes: { title: 'their bytes, both ways' },
    copyBytes: { title: 'bytes of one copy' },
  },
  read,
  outcome: ({ result }) => result,
  grade: ({ result }) => GRADES[result],
  sections: [savings],
};
