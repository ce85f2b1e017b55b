import type { Run } from '../../../analysis/results/row.ts';
import { isTooFew, least } from '../../../analysis/summary/wording.ts';
import { countValues } from '../../../analysis/tables/cube.ts';
import { groupRepeats } from '../../../analysis/tables/pool.ts';
import type { VerdictLine } from '../../../analysis/tables/table.ts';
import { groupsOf, type Some } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { BASELINE, findPairs, firstsOf, keyOf, type Pair } from '../verdict/pairs.ts';
import { CHANGES, type Compared, compareWithToday, isNewLoss, lostIn, stayedDown } from './compare.ts';
import { listDetails } from './details.ts';
import { describeNaming, nameReleases } from './names.ts';

/** A result covers one scheme under one set of conditions. */
export interface SchemeResult {
  line: VerdictLine;
  /** Nothing was worse than today, and every resolver and server of these results took part. */
  clear: boolean;
  /** Every resolver and server took part, and none lost more answers than today. */
  hintsOnly: boolean;
  /** These pairs lost an answer. The scheme is to blame, or may be if 5.1 did not run. */
  broken: Pair[];
}

/** Lists what the other schemes ran with and this one did not, and what the lab lost. */
function listGaps(runs: Run[], pairs: Pair[], peers: Run[]): string[] {
  const planned = groupRepeats(runs).length;
  const possible = groupsOf(peers, ({ place }) => [place.server, place.resolver]).length;
  const unit = countValues(peers, 'server') > 1 ? 'resolver and server pairs' : 'resolvers';
  return [
    planned < possible && `it ran with only ${planned} of the ${possible} ${unit}`,
    pairs.length < planned && `the lab failed for ${planned - pairs.length} of ${planned} ${unit}`,
  ].filter((gap) => gap !== false);
}

type Verdict = Pick<VerdictLine, 'verdict' | 'grade' | 'recovered'>;

/** The worst change decides, and it comes first in `pairs`. */
function chooseVerdict(pairs: Compared[], peers: Run[], complete: boolean): Verdict {
  const [worst] = pairs;
  if (!worst) return { verdict: 'no finding', grade: 'error' };
  const isToday = worst.runs[0].place.scheme === BASELINE;
  if (isNewLoss(worst)) {
    const who = nameReleases(firstsOf(pairs.filter(({ change }) => change === worst.change)), peers);
    const lead =
      worst.change === 'breaks' ? 'breaks' : worst.today ? 'unclear: may be worse for' : 'fails with';
    const recovered = !lostIn(pairs.filter(isNewLoss)).some(stayedDown);
    return { verdict: isToday ? 'some fail already' : `${lead} ${who}`, grade: 'neither', recovered };
  }
  if (worst.change === 'keeps hints more')
    return { verdict: 'no new failure, but more keep old addresses', grade: 'doubtful' };
  if (!complete) return { verdict: 'incomplete: no new failure so far', grade: 'error' };

  const starts = least(pairs.map(({ runs }) => runs.length));
  const unchanged = worst.change === 'same' || worst.change === 'fails as today';
  const unproven = lostIn(pairs).length > 0 ? 'no new failure' : 'no resolver failed';
  const words = unchanged && pairs.every(({ today }) => today) ? 'no worse than today' : unproven;
  if (isTooFew(starts)) return { verdict: `${words}, in only ${count(starts, 'start')}`, grade: 'neutral' };
  return { verdict: words, grade: worst.change === 'same' && !isToday ? 'good' : 'neutral' };
}

/** `peers` are the runs of every scheme under the same conditions, and `baseline` has the pairs of 5.1. */
export function judgeScheme(runs: Some<Run>, peers: Run[], baseline: Map<string, Pair>): SchemeResult {
  const { scheme } = runs[0].place;
  const isToday = scheme === BASELINE;
  const pairs = findPairs(runs)
    .map((pair): Compared => {
      const today = isToday ? undefined : baseline.get(keyOf(pair));
      return { ...pair, today, change: compareWithToday(pair, today) };
    })
    .sort((a, b) => CHANGES.indexOf(a.change) - CHANGES.indexOf(b.change));
  const gaps = listGaps(runs, pairs, peers);
  const complete = gaps.length === 0;
  const { verdict, ...shown } = chooseVerdict(pairs, peers, complete);
  return {
    line: {
      ...{ subject: scheme, about: describeNaming(runs[0]), ...shown },
      verdict: isToday ? `in use today: ${verdict}` : verdict,
      details: [...listDetails(pairs, runs, peers, !isToday), ...gaps],
    },
    clear: complete && pairs.every(({ change }) => change === 'same' || change === 'fails as today'),
    hintsOnly: complete && !pairs.some(isNewLoss),
    broken: pairs.filter((pair) => !isToday && isNewLoss(pair) && pair.change !== 'may fail more'),
  };
}
