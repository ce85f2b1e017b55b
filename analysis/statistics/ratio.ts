import { sum } from '../../common/collections.ts';

/** A weighted mean has a sample of repeats for each of its parts. */
export type WeightedSamples = { weight: number; values: number[] }[];

/** These are the 97.5% points of Student's t for 1 to 5 degrees of freedom. A series gives the others to 0.01. */
const STUDENT = [12.706, 4.303, 3.182, 2.776, 2.571];
const student = (freedom: number) => STUDENT[freedom - 1] ?? 1.96 + 2.372 / freedom + 3.3 / freedom ** 2;

export const mean = (values: number[]): number => sum(values) / values.length;

export const weightedMean = (samples: WeightedSamples): number =>
  sum(samples.map(({ weight, values }) => weight * mean(values)));

function relativeVariance(samples: WeightedSamples): number {
  const ofMean = (values: number[]) =>
    sum(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1) / values.length;
  const variance = sum(samples.map(({ weight, values }) => weight ** 2 * ofMean(values)));
  return variance && variance / weightedMean(samples) ** 2;
}

/**
 * Gives the 95% interval of the ratio of two weighted means, by the delta method on its logarithm. The smallest
 * sample sets the degrees of freedom, which errs on the wide side. A sample of one gives no interval.
 */
export function ratioInterval(above: WeightedSamples, below: WeightedSamples): [number, number] | undefined {
  const freedom = Math.min(...[...above, ...below].map(({ values }) => values.length)) - 1;
  if (freedom < 1) return undefined;
  const factor = Math.exp(student(freedom) * Math.sqrt(relativeVariance(above) + relativeVariance(below)));
  const ratio = weightedMean(above) / weightedMean(below);
  return [ratio / factor, ratio * factor];
}
