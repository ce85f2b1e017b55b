import { listBlock } from '../../../analysis/report/notes.ts';
import type { Run } from '../../../analysis/results/row.ts';
import { countValues, groupByAxis, inContext } from '../../../analysis/tables/cube.ts';
import type { Block } from '../../../analysis/tables/table.ts';
import { groupBy } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { describeCost } from './cost.ts';
import { listFailures } from './failures.ts';
import { BASELINE, findBaseline, findPairs, firstsOf, type Pair } from './pairs.ts';
import { listRepriming } from './repriming.ts';

function describeSuccess(pairs: Pair[]): string {
  const runs = firstsOf(pairs);
  if (runs.length === 0) return 'No finding: the lab failed.';
  const resolvers = count(countValues(runs, 'resolver'), 'resolver');
  return `${resolvers} ${runs.every(({ row }) => row.primed !== null) ? 'primed and ' : ''}resolved in every cold start.`;
}

/** Lists, for each scheme and set of conditions, every failure with its rate and cause, and the cost to the root. */
export const verdictBlocks = (all: Run[]): Block[] =>
  [...groupBy(all, ({ place }) => place.context)].flatMap(([context, within]) => {
    const today = findBaseline(within, context);
    const lists = groupByAxis(within, 'scheme').flatMap(([scheme, runs]) => {
      const [pairs, baseline] = [findPairs(runs), scheme === BASELINE ? new Map() : today];
      const failures = listFailures(pairs, baseline);
      const outcomes = failures.length > 0 ? failures : [describeSuccess(pairs)];
      return listBlock(inContext(`Scheme ${scheme}`, context), [
        ...outcomes,
        ...describeCost(pairs, baseline),
      ]);
    });
    return [...lists, ...listBlock(inContext('Across the schemes', context), listRepriming(within))];
  });
