import { logChoose } from './binomial.ts';
import type { Rate } from './rate.ts';

/**
 * Runs Fisher's exact test, two-sided. It gives the chance of a split of the hits as unlikely as this one, or more
 * so, if both samples have the same true rate.
 */
export function fisherExact(a: Rate, b: Rate): number {
  const hits = a.hits + b.hits;
  const chance = (inA: number) =>
    Math.exp(logChoose(a.runs, inA) + logChoose(b.runs, hits - inA) - logChoose(a.runs + b.runs, hits));
  // Rounding must not separate two splits that are equally likely.
  const seen = chance(a.hits) * (1 + 1e-7);
  let total = 0;
  for (let inA = Math.max(0, hits - b.runs); inA <= Math.min(hits, a.runs); inA++)
    if (chance(inA) <= seen) total += chance(inA);
  return Math.min(total, 1);
}

/** Gives the smallest result that `fisherExact` can give for samples of these sizes, with this many hits in all. */
function leastChance(a: Rate, b: Rate): number {
  const hits = a.hits + b.hits;
  const split = (inA: number) => fisherExact({ ...a, hits: inA }, { ...b, hits: hits - inA });
  return Math.min(split(Math.max(0, hits - b.runs)), split(Math.min(hits, a.runs)));
}

/** A difference counts when chance gives it less often than this. */
export const SIGNIFICANCE = 0.05;

/**
 * Tells which of several comparisons count, so that the risk of any false alarm among them all is at most
 * `SIGNIFICANCE`. It is Holm's step-down method with Tarone's refinement: a comparison that could never
 * reach the threshold, such as one with no hit on either side, does not tighten the threshold for the others.
 */
export function findSignificant(comparisons: [Rate, Rate][]): boolean[] {
  const tests = comparisons.map(([a, b]) => ({ chance: fisherExact(a, b), least: leastChance(a, b) }));
  let open = tests.toSorted((a, b) => a.least - b.least);
  for (;;) {
    let shares = 1;
    while ((open[shares]?.least ?? 1) <= SIGNIFICANCE / shares) shares++;
    const rest = open.filter(({ chance }) => chance > SIGNIFICANCE / shares);
    if (rest.length === open.length) break;
    open = rest;
  }
  const unproven = new Set(open);
  return tests.map((test) => !unproven.has(test));
}
