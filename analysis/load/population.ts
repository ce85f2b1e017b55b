import { sum } from '../../common/collections.ts';
import { buildMatcher } from '../results/names.ts';
import type { Run } from '../results/row.ts';

/** Rows have their population as this text, such as `bind: 60%; unbound: 40%`, which a spreadsheet keeps. */
export const spellPopulation = (shares: Record<string, number>): string =>
  Object.entries(shares)
    .map(([pattern, share]) => `${pattern}: ${share}%`)
    .join('; ');

/**
 * Gives each resolver's weight. A pattern's share is split evenly among the resolvers that it matches, and the
 * weights are scaled to add up to 1. `covered` is the share of the population that has a resolver.
 */
export function weightsOf(population: string, resolvers: Run[]): { weights: number[]; covered: number } {
  const shares = [...population.matchAll(/([^;]+): ([\d.]+)%/g)].map(([, pattern = '', share]) => {
    const matches = buildMatcher(pattern);
    return {
      share: Number(share),
      own: resolvers.filter(({ row, family }) => matches(row.resolver, family)),
    };
  });
  const parts = resolvers.map((run) =>
    sum(shares.map(({ share, own }) => (own.includes(run) ? share / own.length : 0))),
  );
  const total = sum(parts);
  return {
    weights: parts.map((part) => part && part / total),
    covered: total / sum(shares.map(({ share }) => share)),
  };
}
