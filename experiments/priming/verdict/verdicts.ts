import type { Run } from '../../../analysis/results/row.ts';
import type { Grade } from '../../../analysis/tables/table.ts';
import { compareNaturally, groupBy } from '../../../common/collections.ts';
import { describeCost } from './cost.ts';
import { listFailures } from './failures.ts';
import { headline } from './headline.ts';
import { BASELINE, findPairs, keyOf, measure } from './pairs.ts';
import { listRepriming } from './repriming.ts';
import { warnOfStandIns } from './stand-ins.ts';

/** What happened to one scheme under one set of conditions. */
export interface Ruling {
  context: string;
  /** Of the worst outcome that any repeat had. */
  grade: Grade;
  worst: string;
  recovered: boolean;
  headline: string;
  failures: string[];
  /** Resolvers that prime again and again. */
  repriming: string[];
  /** What the failures may owe to stand-ins. */
  caveats: string[];
  cost: string | null;
}

export interface SchemeVerdict {
  scheme: string;
  /** How the scheme names the root servers. Empty if only the metrics are at hand. */
  naming: string;
  rulings: Ruling[];
}

function describeNaming({ cell: { scheme } }: Run): string {
  if (scheme.names.length === 0) return '';
  const some = (names: string[]) => `\`${names[0]}\`${names.length > 1 ? ` to \`${names.at(-1)}\`` : ''}`;
  const zones = scheme.zones.length > 1 ? `${scheme.zones.length} zones` : `the zone \`${scheme.zones[0]}\``;
  return `${some(scheme.names)} in ${scheme.zones.length > 0 ? zones : 'the root zone'}`;
}

/** A verdict for each scheme, from priming runs alone. */
export function findVerdicts(all: Run[]): SchemeVerdict[] {
  const today = groupBy(
    findPairs(all.filter(({ place }) => place.scheme === BASELINE)),
    ({ runs }) => runs[0].place.context,
  );
  const rule = (scheme: string, context: string, runs: Run[]): Ruling => {
    const before = scheme === BASELINE ? [] : (today.get(context) ?? []);
    const baseline = new Map(before.map((pair) => [keyOf(pair), pair]));
    const pairs = findPairs(runs);
    const [worst] = pairs
      .map(({ runs }) => runs[0].row)
      .sort((a, b) => measure.severity(b) - measure.severity(a));
    return {
      context,
      grade: worst ? measure.grade(worst) : 'error',
      worst: worst ? measure.text(worst) : 'error',
      recovered: worst ? measure.recovered(worst) : false,
      headline: headline(pairs, runs),
      failures: listFailures(pairs, baseline),
      repriming: listRepriming(runs),
      caveats: warnOfStandIns(pairs),
      cost: describeCost(pairs, baseline),
    };
  };
  return [...groupBy(all, ({ place }) => place.scheme)]
    .sort(([a], [b]) => compareNaturally(a, b))
    .map(([scheme, within]) => ({
      scheme,
      naming: describeNaming(within[0]),
      rulings: [...groupBy(within, ({ place }) => place.context)].map(([context, runs]) =>
        rule(scheme, context, runs),
      ),
    }));
}
