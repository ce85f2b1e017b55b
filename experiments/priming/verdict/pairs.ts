import type { Run } from '../../../analysis/results/row.ts';
import type { Rate } from '../../../analysis/statistics/rate.ts';
import { groupOutcomes, groupRepeats } from '../../../analysis/tables/pool.ts';
import type { Some } from '../../../common/collections.ts';
import { primingMeasure } from '../measure.ts';

/** This scheme is in use today, and the others are compared with it. */
export const BASELINE = '5.1';

export const measure = primingMeasure('outcome');

/** A pair is one resolver with one server, under one scheme and one set of conditions. */
export interface Pair {
  /** These repeats gave a finding, and the worst comes first. */
  runs: Some<Run>;
  failed: Run[];
}

/** Leaves out those that the lab lost in every repeat. */
export const findPairs = (all: Run[]): Pair[] =>
  groupRepeats(all).flatMap((repeats) => {
    const runs = groupOutcomes(repeats, measure).flat() as Some<Run>;
    return runs.length > 0 ? [{ runs, failed: runs.filter(({ row }) => measure.severity(row) > 0) }] : [];
  });

/** Identifies a pair across schemes. */
export const keyOf = ({ runs: [{ place }] }: Pair): string => `${place.server}\0${place.resolver}`;

export const rateOf = ({ runs, failed }: Pair): Rate => ({ hits: failed.length, runs: runs.length });

/** Gives one run of each pair, which tells its resolver and server. */
export const firstsOf = (pairs: Pair[]): Run[] => pairs.map(({ runs }) => runs[0]);

/** Gives the pairs of today's scheme under these conditions, by `keyOf`. */
export function findBaseline(runs: Run[], context: string): Map<string, Pair> {
  const today = runs.filter(({ place }) => place.scheme === BASELINE && place.context === context);
  return new Map(findPairs(today).map((pair) => [keyOf(pair), pair]));
}
