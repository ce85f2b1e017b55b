import { type Analyzer, type Judgement, LabFailure, type Observation } from '../../analysis/analyzer.ts';
import { fileDetails, isFromFile } from '../../analysis/expectations/observe.ts';
import { clientExchanges, type Exchange, pairExchanges } from '../../analysis/metrics/exchanges.ts';
import { sortTraffic } from '../../analysis/metrics/traffic.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';
import { sum } from '../../common/collections.ts';
import { CHECKS, type Check, type Level, LOOP_CHECKS } from './rules/checks.ts';
import { type CheckDetails, notApplicable, type Result, type Trial, type Verdict } from './rules/verdict.ts';
import { summarizeChecks } from './summary.ts';

export interface CheckFields {
  result: Result;
  level: Level;
  section: string | null;
  reason: string;
}

/** A cell of the first release states all these details. In later cells some follow from the steps. */
function detailsIn(cell: CellRecord, asked: Exchange[]): CheckDetails {
  if (!isFromFile(cell)) return cell.details ?? {};
  const { steps, times } = fileDetails(cell);
  if (times.length !== steps.length + 1) throw new LabFailure('cell.json lacks the times of its steps');
  return {
    ...cell.details,
    queries: sum(steps.map(({ asks }) => asks?.count ?? 0)),
    restarts: times.filter((_, index) => steps[index]?.variant?.startsWith('restart')),
    watch: (times.at(-1) ?? 0) - (asked.at(-1)?.query.time ?? 0),
  };
}

function openTrial(observation: Observation): Trial {
  const { cell, resolver, messages } = observation;
  const asked = clientExchanges(pairExchanges(messages), cell.addresses.client);
  const details = detailsIn(cell, asked);
  if (asked.length !== details.queries) {
    throw new LabFailure(`the capture holds ${asked.length} of the ${details.queries} test queries`);
  }
  return { ...sortTraffic(observation), resolver: resolver.id, details, asked };
}

/** Most verdicts rest on what a resolver did not send, which a partial capture cannot show. It can show a loop. */
function judgePartial(checks: Check[], trial: Trial): (check: Check) => Verdict {
  const limited = "the resolver sent so much that it hit the capture's size limit";
  const loop = checks.find(({ id }) => LOOP_CHECKS.includes(id));
  const verdict = loop?.judge(trial);
  if (verdict?.result !== 'fail') throw new LabFailure(limited);
  return (check) =>
    check === loop
      ? { ...verdict, reason: `${verdict.reason}, and then hit the capture's size limit` }
      : notApplicable(limited);
}

function grade({ result, level }: CheckFields): Judgement {
  if (result === 'fail') return level === 'MUST' ? 'bad' : 'doubtful';
  return result === 'pass' ? 'good' : 'neutral';
}

export const analyzer: Analyzer<CheckFields> = {
  title: 'Priming check',
  about: "Does each resolver prime as RFC 9609 asks? The level `advice` marks rootlab's own advice.",
  // A check picks its own scheme and server, so the flags of a cell would not run it again.
  command: null,
  columns: {
    result: { title: 'result', grade },
    level: { title: 'level' },
    section: { title: 'RFC 9609' },
    reason: { title: 'seen' },
  },
  summarize: summarizeChecks,
  survivesCaptureLimit: true,
  read(observation) {
    const trial = openTrial(observation);
    const checks = CHECKS.filter((entry) => entry.case === observation.cell.case);
    const judge = observation.resolver.captureLimited
      ? judgePartial(checks, trial)
      : (entry: Check) => entry.judge(trial);
    return checks.map((entry) => {
      const { id, level, section } = entry;
      const { result, reason, evidence } = judge(entry);
      const shown = new Set(evidence.flatMap(({ query, response }) => [query, response]));
      return {
        variant: id,
        fields: { result, level, section, reason },
        cause: result === 'fail' ? reason : null,
        messages: shown.size > 0 ? observation.messages.filter((message) => shown.has(message)) : undefined,
      };
    });
  },
  outcome: ({ result }) => result,
  grade,
};
