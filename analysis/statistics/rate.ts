import { chanceOfAtMost } from './binomial.ts';

/** Something happened in `hits` of `runs` independent runs. */
export interface Rate {
  hits: number;
  runs: number;
}

/** A 95% interval leaves this much out on each side. */
const TAIL = 0.025;

function upperLimit(hits: number, runs: number): number {
  if (hits === runs) return 1;
  if (hits === 0) return 1 - TAIL ** (1 / runs);
  let [low, high] = [0, 1];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (chanceOfAtMost(hits, runs, middle) > TAIL) low = middle;
    else high = middle;
  }
  return high;
}

/** Gives the exact (Clopper-Pearson) two-sided 95% interval of the true rate, as shares of 1. */
export const interval = ({ hits, runs }: Rate): [low: number, high: number] => [
  1 - upperLimit(runs - hits, runs),
  upperLimit(hits, runs),
];

/** Gives the interval in whole percent, rounded outwards so that it never claims more than the runs show. */
export function percentInterval(rate: Rate): [low: number, high: number] {
  const [low, high] = interval(rate);
  return [Math.floor(low * 100), Math.ceil(high * 100)];
}

/** Gives a text such as `4 of 16`. */
export const spellRate = ({ hits, runs }: Rate): string => `${hits} of ${runs}`;

/** Gives a text such as `7% to 53%`. */
export const spellInterval = (rate: Rate): string => `${percentInterval(rate).join('% to ')}%`;
