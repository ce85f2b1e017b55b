import { CHECKS, type Level } from '../check/checks.ts';
import type { CheckDetails, Result, Trial } from '../check/verdict.ts';
import { pairExchanges } from '../metrics/exchanges.ts';
import { sortTraffic } from '../metrics/traffic.ts';
import { type Judgement, LabFailure, type Observation, type Reading } from './reading.ts';

export interface CheckFields {
  result: Result;
  level: Level;
  section: string | null;
  reason: string;
}

function openTrial(observation: Observation): Trial {
  const { cell, resolver, messages } = observation;
  // Most verdicts rest on what a resolver did not send, which a partial capture cannot show.
  if (resolver.captureLimited)
    throw new LabFailure("the resolver sent so much that it hit the capture's size limit");
  const asked = pairExchanges(messages).filter(({ query }) => cell.addresses.client.includes(query.source));
  const details: CheckDetails = cell.details ?? {};
  if (asked.length !== details.queries) {
    throw new LabFailure(`the capture holds ${asked.length} of the ${details.queries} test queries`);
  }
  return { ...sortTraffic(observation), resolver: resolver.id, details, asked };
}

function tone({ result, level }: CheckFields): Judgement {
  if (result === 'fail') return level === 'MUST' ? 'bad' : 'doubtful';
  return result === 'pass' ? 'good' : 'neutral';
}

export const check: Reading<CheckFields> = {
  title: 'Priming check',
  about: "Does each resolver prime as RFC 9609 asks? The level `advice` marks rootlab's own advice.",
  // A check picks its own scheme and server, so the flags of a cell would not run it again.
  command: null,
  columns: {
    result: { title: 'result', tone },
    level: { title: 'level' },
    section: { title: 'RFC 9609' },
    reason: { title: 'seen' },
  },
  read(observation) {
    const trial = openTrial(observation);
    return CHECKS.filter((entry) => entry.case === observation.cell.case).map(
      ({ id, level, section, judge }) => {
        const { result, reason, evidence } = judge(trial);
        const shown = new Set(evidence.flatMap(({ query, response }) => [query, response]));
        return {
          variant: id,
          fields: { result, level, section, reason },
          cause: result === 'fail' ? reason : null,
          messages: shown.size > 0 ? observation.messages.filter((message) => shown.has(message)) : undefined,
        };
      },
    );
  },
  outcome: ({ result }) => result,
  tone,
};
