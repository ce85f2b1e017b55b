// This file makes the analyzer of an experiment whose steps are phases of the root's history.

import { roundTo } from '../../common/count.ts';
import type { Analyzer, Observation } from '../analyzer.ts';
import { type OwnMetrics, type StepFields, stepAnalyzer } from '../expectations/analyzer.ts';
import { dayOf, type ObservedStep } from '../expectations/observe.ts';
import type { Exchange } from '../metrics/exchanges.ts';
import { isFailed, outcomeOf } from './outcome.ts';

export interface PhaseFields {
  failed: number;
  firstFailureDay: number | null;
  lastFailureDay: number | null;
}

/** Gives the day of the lab on which a query was sent, counted from the start. */
export const dayOfQuery = ({ cell }: Observation, exchange: Exchange | undefined): number | null =>
  exchange ? dayOf(cell, exchange.query.time) : null;

/** Gives a percentage, or null if there are no items. */
export const shareOf = <T>(items: T[], test: (item: T) => boolean): number | null =>
  items.length > 0 ? roundTo((100 * items.filter(test).length) / items.length, 1) : null;

export const asksRootFor =
  (type: string) =>
  ({ query }: Exchange): boolean =>
    query.name === '.' && query.type === type;

/** Answers without AD are all that a resolver with no trust anchor can give. */
function outcomeOfPhase(fields: StepFields & PhaseFields) {
  const outcome = outcomeOf(fields);
  return fields.anchor === 'none' && outcome.grade === 'doubtful'
    ? ({ words: 'resolves, cannot validate', grade: 'good' } as const)
    : outcome;
}

/** A row's outcome is what the client got in that phase, so the file needs no expectations. */
export function phaseAnalyzer<Own extends object>(
  own: OwnMetrics<Own>,
): Analyzer<StepFields & PhaseFields & Own> {
  const columns = {
    failed: { title: 'failed' },
    firstFailureDay: { title: 'day of the first failure' },
    lastFailureDay: { title: 'and of the last' },
    ...own.columns,
  } as Analyzer<PhaseFields & Own>['columns'];
  const measure = (step: ObservedStep, observation: Observation) => {
    const failures = step.asked.filter(isFailed);
    return {
      failed: failures.length,
      firstFailureDay: dayOfQuery(observation, failures[0]),
      lastFailureDay: dayOfQuery(observation, failures.at(-1)),
      ...own.measure(step, observation),
    };
  };
  return {
    ...stepAnalyzer<PhaseFields & Own>({ columns, measure }),
    outcome: (fields) => outcomeOfPhase(fields).words,
    grade: (fields) => outcomeOfPhase(fields).grade,
  };
}
