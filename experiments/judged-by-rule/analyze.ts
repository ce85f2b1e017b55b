import { type Analyzer, type Finding, LabFailure } from '../../analysis/analyzer.ts';
import { analyzer as check } from '../check/analyze.ts';
import { analyzer as localRoot } from '../local-root/analyze.ts';

interface Fields {
  result: string;
  reason: string | null;
}

/** These experiments judge by rules in code, which no `expect` can state. */
export const JUDGES: Record<string, Pick<Analyzer<Fields>, 'read'>> = { check, 'local-root': localRoot };

/** Reads the runs of a file with `rule: EXPERIMENT/CASE/NAME`. Without the name, all rules of that case judge. */
export const analyzer: Analyzer<Fields> = {
  title: 'A rule of an experiment',
  about: "One of rootlab's own rules judges the steps of a file.",
  command: null,
  columns: { result: { title: 'result' }, reason: { title: 'seen' } },
  survivesCaptureLimit: true,
  read(observation) {
    const { cell, resolver } = observation;
    const [experiment = '', name, variant] = String(cell.details?.rule).split('/');
    if (resolver.captureLimited && experiment !== 'check')
      throw new LabFailure("the resolver hit the capture's size limit");
    const all: Finding<Fields>[] =
      JUDGES[experiment]?.read({ ...observation, cell: { ...cell, case: name } }) ?? [];
    const findings = all.filter((finding) => !variant || finding.variant === variant);
    if (findings.length === 0) throw new LabFailure(`there is no rule "${cell.details?.rule}"`);
    return findings;
  },
  outcome: ({ result }) => result,
  grade: ({ result }) => (result === 'fail' ? 'bad' : result === 'pass' ? 'good' : 'neutral'),
};
