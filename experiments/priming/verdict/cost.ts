import type { Run } from '../../../analysis/results/row.ts';
import { sum } from '../../../common/collections.ts';
import { count, withCommas } from '../../../common/count.ts';
import { primingFields } from '../columns.ts';
import { BASELINE, keyOf, type Pair } from './pairs.ts';

/** Metrics alone do not give the load. */
const resolving = (pair: Pair | undefined) =>
  pair?.runs.filter(({ row, metricsOnly }) => !metricsOnly && primingFields(row).resolved?.every(Boolean)) ??
  [];

const mean = (numbers: number[]) => sum(numbers) / numbers.length;

/** Each pair weighs the same, however many of its repeats resolved. */
function costOf(pairs: Run[][]): [queries: number, tcpBytes: number] {
  const over = (of: (run: Run) => number) => Math.round(mean(pairs.map((runs) => mean(runs.map(of)))));
  return [over(({ load }) => load.queries), over(({ row }) => primingFields(row).tcpBytes)];
}

/** Only runs that resolve are compared, since a failing run may loop or send nothing. */
export function describeCost(pairs: Pair[], baseline: Map<string, Pair>): string[] {
  const working = pairs
    .map((pair) => ({ now: resolving(pair), before: resolving(baseline.get(keyOf(pair))) }))
    .filter(({ now }) => now.length > 0);
  if (working.length === 0) return [];
  const compared = working.filter(({ before }) => before.length > 0);
  const [queries, bytes] = costOf((compared.length > 0 ? compared : working).map(({ now }) => now));
  const own = `A run that resolves costs the root ${count(queries, 'query', 'queries')} and ${count(bytes, 'TCP byte')} on average`;
  if (compared.length === 0) return [`${own}.`];
  const before = costOf(compared.map(({ before }) => before)).map(withCommas);
  return [`${own}, against ${before.join(' and ')} for the same resolvers under ${BASELINE}.`];
}
