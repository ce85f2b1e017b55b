import { spellStep } from '../../../analysis/report/step-text.ts';
import type { Conditions } from '../../../analysis/results/conditions.ts';
import type { Run } from '../../../analysis/results/row.ts';
import { unpackTrace } from '../../../analysis/results/trace.ts';
import { groupsOf } from '../../../common/collections.ts';
import type { Check } from './checks.ts';
import type { Result } from './verdict.ts';

/** One check of one resolver. */
export interface Score {
  check: Check;
  /** `error` is the lab's failure, and says nothing about the resolver. */
  result: Result | 'error';
  reason: string;
  trace: string[];
  /** The capture's path, relative to the results folder. */
  capture: string | null;
  simulated: boolean;
}

export interface Scorecard {
  resolver: string;
  config: Conditions['config'];
  scores: Score[];
}

function scoreOf(check: Check, runs: Run[]): Score {
  // A run that broke has one row for all of its checks.
  const run = runs.find(({ row }) => row.case === check.case && (row.variant ?? check.id) === check.id);
  if (!run) {
    return { check, result: 'error', reason: 'it did not run', trace: [], capture: null, simulated: false };
  }
  const { row } = run;
  return {
    check,
    result: row.status === 'ok' ? (row.result as Result) : 'error',
    reason: row.error ?? String(row.reason),
    trace: unpackTrace(run.trace).map((step) => spellStep(row.resolver, step)),
    capture: row.capture,
    simulated: row.simulated,
  };
}

export const scoreRuns = (runs: Run[], checks: Check[]): Scorecard[] =>
  groupsOf(runs, ({ row }) => `${row.resolver} ${row.config}`).map((own) => ({
    resolver: own[0].row.resolver,
    config: own[0].row.config,
    scores: checks.map((check) => scoreOf(check, own)),
  }));

export const tally = (scores: Score[], result: Score['result']): number =>
  scores.filter((score) => score.result === result).length;

/** Tells whether a score makes the command exit with 1. */
export const isFatal = ({ result, check }: Score, strict: boolean): boolean =>
  result === 'error' || (result === 'fail' && (strict || check.level === 'MUST'));
