import type { Run } from '../../analysis/results/row.ts';
import type { Rate } from '../../analysis/statistics/rate.ts';
import { groupsOf, unique } from '../../common/collections.ts';

/** A failure is one step, or one rule, that fails in one way. */
export interface Failure {
  variant: string;
  /** This says what was expected and what came, in one of the runs. */
  reason: string;
  /** A count was too low, which a shorter step would bring about by itself. */
  isTooFew: boolean;
  rate: Rate;
  showsIn(run: Run): boolean;
}

/** Gives a row for each resolver in each cell: that of the variant, or else that of the lab's error. */
export const rowsOf = (runs: Run[], variant?: string): Run[] =>
  runs.filter(({ row }) => (row.variant ?? variant) === variant);

/** Runs that the lab lost count nowhere. */
export function rateOf(runs: Run[], holds: (run: Run) => boolean): Rate {
  const judged = runs.filter(({ row }) => row.status === 'ok');
  return { hits: judged.filter(holds).length, runs: judged.length };
}

const failedIn = ({ comparisons = [] }: Run) => comparisons.filter(({ held }) => !held);

/** Gives the expectations that a run failed. A count fails in one way if it is too low, and in another if too high. */
const keysOf = (run: Run): string[] =>
  failedIn(run).map(({ key, expected, came }) =>
    Number.parseInt(came, 10) < Number(/^(?:at least )?(\d+)/.exec(expected)?.[1]) ? `too few ${key}` : key,
  );

/** Gives the response codes of a run, and the words of what came. Numbers and servers differ from run to run. */
function symptomsOf(run: Run): string[] {
  const came = run.comparisons ? failedIn(run).map((one) => one.came) : [run.row.reason];
  const words = came.join(' ').match(/\b[a-z]{3,}\b/gi) ?? [];
  return [...words, ...Object.keys(Object(run.row.rcodes))];
}

const kindOf = (run: Run) => [run.row.variant, ...keysOf(run)].join('\n');

/** Gives the most common failure among these runs. Of several that are as common, it gives the earliest. */
export function findFailure(runs: Run[]): Failure | undefined {
  const failed = runs.filter(({ row }) => row.result === 'fail');
  const [alike] = groupsOf(failed, kindOf).sort((a, b) => b.length - a.length);
  if (!alike) return undefined;
  const [[first], symptoms] = [alike, unique(alike.flatMap(symptomsOf))];
  return {
    variant: first.row.variant ?? '',
    reason: String(first.row.reason),
    isTooFew: keysOf(first).some((key) => key.startsWith('too few')),
    rate: rateOf(rowsOf(runs, first.row.variant), (run) => alike.includes(run)),
    showsIn: (run) =>
      run.row.result === 'fail' &&
      kindOf(run) === kindOf(first) &&
      symptomsOf(run).every((one) => symptoms.includes(one)),
  };
}
