import type { Run } from '../../../analysis/results/row.ts';
import { inContext } from '../../../analysis/tables/cube.ts';
import type { Block } from '../../../analysis/tables/table.ts';
import { compareNaturally, groupBy } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { describeCost } from './cost.ts';
import { listFailures } from './failures.ts';
import { BASELINE, findBaseline, findPairs, firstsOf, type Pair } from './pairs.ts';
import { listRepriming } from './repriming.ts';

function describeSuccess(pairs: Pair[]): string {
  const runs = firstsOf(pairs);
  if (runs.length === 0) return 'No finding: the lab failed.';
  const resolvers = count(groupBy(runs, ({ place }) => place.resolver).size, 'resolver');
  return `${resolvers} ${runs.every(({ row }) => row.primed !== null) ? 'primed and ' : ''}resolved in every cold start.`;
}

/** For each scheme and set of conditions: every failure with its rate and cause, and the cost to the root. */
export const verdictBlocks = (all: Run[]): Block[] =>
  [...groupBy(all, ({ place }) => place.context)].flatMap(([context, within]) => {
    const today = findBaseline(within, context);
    const schemes = [...groupBy(within, ({ place }) => place.scheme)].sort(([a], [b]) =>
      compareNaturally(a, b),
    );
    const lists = schemes.map(([scheme, runs]) => {
      const [pairs, baseline] = [findPairs(runs), scheme === BASELINE ? new Map() : today];
      const failures = listFailures(pairs, baseline);
      const items = [
        ...(failures.length > 0 ? failures : [describeSuccess(pairs)]),
        describeCost(pairs, baseline),
      ];
      return { title: `Scheme ${scheme}`, items: items.filter((item) => item !== null) };
    });
    return [...lists, { title: 'Across the schemes', items: listRepriming(within) }]
      .filter(({ items }) => items.length > 0)
      .map(({ title, items }): Block => ({ kind: 'list', title: inContext(title, context), items }));
  });
