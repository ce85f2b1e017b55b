import { unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import type { Run } from '../results/row.ts';
import { percentInterval, type Rate } from '../statistics/rate.ts';
import { countValues } from '../tables/cube.ts';

/** Gives a text such as `a, b and c`. */
export const joinWithAnd = (items: string[]): string =>
  [items.slice(0, -1).join(', '), items.at(-1)].filter(Boolean).join(' and ');

export const least = (numbers: number[]): number => numbers.reduce((a, b) => Math.min(a, b), Infinity);
const most = (numbers: number[]) => numbers.reduce((a, b) => Math.max(a, b), -Infinity);

/** Gives a text such as `3`, or `2 to 5`. */
export const spellRange = (numbers: number[]): string => unique([least(numbers), most(numbers)]).join(' to ');

/** Gives a text such as `2 to 4 of 16 runs each`. Rates are never pooled, so of unequal samples it gives the worst. */
export function spellRates(rates: Rate[], noun: string): string {
  const worst = rates.reduce((a, b) => (b.hits / b.runs > a.hits / a.runs ? b : a));
  const sample = count(worst.runs, noun);
  if (rates.some(({ runs }) => runs !== worst.runs)) return `up to ${worst.hits} of ${sample}`;
  return `${spellRange(rates.map(({ hits }) => hits))} of ${sample}${rates.length > 1 ? ' each' : ''}`;
}

const chanceOfMissingOneInTen = (runs: number) => 0.9 ** runs;

/** So few runs would more likely miss a one-in-ten failure than show it. */
export const isTooFew = (runs: number): boolean => chanceOfMissingOneInTen(runs) > 0.5;

/** Says what a result without a failure is worth. Of unequal sample sizes, the smallest counts. */
export function describeConfidence(sizes: number[], noun: string): string {
  const runs = least(sizes);
  const sample = `${sizes.some((size) => size > runs) ? 'as few as ' : ''}${count(runs, noun)}`;
  const missed = Math.ceil(100 * chanceOfMissingOneInTen(runs) - 1e-9);
  const miss = `would miss a one-in-ten failure ${missed}% of the time`;
  if (isTooFew(runs))
    return `How sure: not very. With ${sample} each, the test ${miss}. \`--repeat\` adds more.`;
  const [, limit] = percentInterval({ hits: 0, runs });
  return `How sure: ${sample} without a failure show that a resolver fails at most ${limit}% of the time (95% confidence), but they ${miss}.`;
}

/** Gives a function that names a run's case and step, and its scheme, server and conditions where those vary. */
export function placeNamer(runs: Run[]): (run: Run, withStep?: boolean) => string {
  const axes = ['scheme', 'server', 'context'] as const;
  const [scheme, server, context] = axes.map((axis) => countValues(runs, axis) > 1);
  return ({ row, place }, withStep = true) => {
    const where = [
      row.case,
      scheme && `scheme ${place.scheme}`,
      server && place.server,
      context && place.context,
    ];
    return [where.filter(Boolean).join(', '), withStep && row.variant].filter(Boolean).join(': ');
  };
}
