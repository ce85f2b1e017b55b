import { cutShort, nameValues } from '../../../analysis/report/notes.ts';
import type { Run } from '../../../analysis/results/row.ts';
import { isTooFew, least, spellRange, spellRates } from '../../../analysis/summary/wording.ts';
import { groupRepeats } from '../../../analysis/tables/pool.ts';
import type { VerdictLine } from '../../../analysis/tables/table.ts';
import { groupsOf, type Some, unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { BASELINE, findPairs, firstsOf, keyOf, type Pair } from '../verdict/pairs.ts';
import { CHANGES, type Change, compareWithToday, lostAnswer, rateWhere, stayedDown } from './compare.ts';
import { describeNaming, nameReleases } from './names.ts';

const MOST_DETAILS = 5;

/** One scheme under one set of conditions. */
export interface SchemeResult {
  line: VerdictLine;
  /** Nothing was worse than today, and every resolver and server of these results took part. */
  clear: boolean;
  /** The same, but that some resolvers kept their hints more than today, or may have. */
  hintsOnly: boolean;
  /** The pairs that lost an answer for which the scheme is to blame, or may be since 5.1 did not run. */
  broken: Pair[];
}

const isLoss = (change: Change) => /break|fail/.test(change);

const lostIn = (pairs: Pair[]) => pairs.flatMap(({ failed }) => failed.filter(lostAnswer));

function describeRecovery(lost: Run[]): string {
  const recovered = lost.filter((run) => !stayedDown(run)).length;
  if (recovered === 0) return lost.length > 1 ? 'none recovered' : 'it did not recover';
  if (recovered === lost.length) return lost.length > 1 ? 'all recovered' : 'it recovered';
  return `${recovered} of ${lost.length} failures recovered`;
}

/** With which servers it happened, if several ran. */
function describeServers(pairs: Pair[], runs: Run[]): string {
  const serversOf = (some: Run[]) => unique(some.map(({ place }) => place.server)).length;
  const [own, total] = [firstsOf(pairs), serversOf(runs)];
  if (total === 1) return '';
  if (serversOf(own) === 1) return ` with ${nameValues('server', own, runs)}`;
  const counts = groupsOf(own, ({ place }) => place.resolver).map(serversOf);
  if (least(counts) === total) return ` with all ${total} servers`;
  const unreal = own.every(({ row }) => row.simulated || row.standIn) ? ' (all simulated or stand-ins)' : '';
  return ` with ${spellRange(counts)} of ${total} servers${unreal}`;
}

/** How often these pairs went wrong, and whether they recovered. */
function describeFailures(change: Change, pairs: Pair[], before: Pair[], runs: Run[]): string {
  const test = isLoss(change)
    ? lostAnswer
    : (run: Run) => pairs.concat(before).some(({ failed }) => failed.includes(run));
  const rates = (some: Pair[]) =>
    spellRates(
      some.map((pair) => rateWhere(pair, test)),
      'start',
    );
  const often = `in ${rates(pairs)}${describeServers(pairs, runs)}`;
  if (!isLoss(change)) {
    const today = before.some(({ failed }) => failed.length > 0) ? ` (today ${rates(before)})` : '';
    return `kept old root addresses ${often}${today}`;
  }
  const compared = change !== 'fails as today' && lostIn(before).length > 0;
  const today = compared ? ` (today in ${rates(before)}; ${describeRecovery(lostIn(before))})` : '';
  return `${often}; ${describeRecovery(lostIn(pairs))}${today}`;
}

/** What the other schemes ran with and this one did not, and what the lab lost. */
function listGaps(runs: Run[], pairs: Pair[], peers: Run[]): string[] {
  const planned = groupRepeats(runs).length;
  const possible = groupsOf(peers, ({ place }) => [place.server, place.resolver]).length;
  const unit = peers.some(({ place }) => place.server !== peers[0]?.place.server)
    ? 'resolver and server pairs'
    : 'resolvers';
  return [
    planned < possible && `it ran with only ${planned} of the ${possible} ${unit}`,
    pairs.length < planned && `the lab failed for ${planned - pairs.length} of ${planned} ${unit}`,
  ].filter((gap) => gap !== false);
}

/** `peers` are the runs of every scheme under the same conditions, and `today` has the pairs of 5.1. */
export function judgeScheme(runs: Some<Run>, peers: Run[], today: Map<string, Pair>): SchemeResult {
  const { scheme } = runs[0].place;
  const isToday = scheme === BASELINE;
  const pairs = findPairs(runs);
  const todayOf = (pair: Pair) => (isToday ? undefined : today.get(keyOf(pair)));
  const changed = pairs
    .map((pair) => ({ pair, change: compareWithToday(pair, todayOf(pair)) }))
    .filter(({ change }) => change !== 'same')
    .sort((a, b) => CHANGES.indexOf(a.change) - CHANGES.indexOf(b.change));
  const worst = changed[0]?.change ?? 'same';
  const pairsOf = (some: typeof changed) => some.map(({ pair }) => pair);
  const who = (some: typeof changed) => nameReleases(firstsOf(pairsOf(some)), peers);
  const worstOnes = changed.filter(({ change }) => change === worst);
  const lost = lostIn(pairsOf(worstOnes));

  // Releases behave alike if they changed in the same way, and either always do so or only sometimes.
  const asToday = changed.filter(({ change }) => change === 'fails as today');
  const releases = groupsOf(
    changed.filter((entry) => !asToday.includes(entry)),
    ({ pair, change }) => [change, pair.runs[0].place.resolver],
  );
  const alike = groupsOf(releases, (own) => {
    const [{ change, pair }, some] = [own[0], pairsOf(own)];
    if (!isLoss(change)) return [change, some.every(({ failed, runs }) => failed.length === runs.length)];
    const always = some.every(({ runs }) => runs.every(lostAnswer));
    return [
      change,
      always ? [describeServers(some, runs), describeRecovery(lostIn(some))] : pair.runs[0].family,
    ];
  }).map((same) => same.flat() as Some<(typeof changed)[number]>);
  const namedInVerdict = alike.length === 1 && !isToday && isLoss(worst);
  const details = alike.map((same) => {
    const before = pairsOf(same).flatMap((pair) => todayOf(pair) ?? []);
    const what = describeFailures(same[0].change, pairsOf(same), before, runs);
    return namedInVerdict ? what : `${who(same)} ${isLoss(same[0].change) ? 'failed ' : ''}${what}`;
  });
  if (asToday.length > 0) details.push(`${who(asToday)} failed, but no more than today`);

  const gaps = listGaps(runs, pairs, peers);
  const starts = least(pairs.map((pair) => pair.runs.length));
  const unchanged = worst === 'same' || worst === 'fails as today';
  const compared = pairs.some(todayOf);
  const clean = `${compared ? 'no worse than today' : 'no resolver failed'}${isTooFew(starts) ? `, in only ${count(starts, 'start')}` : ''}`;
  const sure = gaps.length === 0 && !isTooFew(starts);
  const byRecovery = { grade: 'neither', recovered: !lost.some(stayedDown) } as const;
  const verdicts: Record<Change, Pick<VerdictLine, 'verdict' | 'grade' | 'recovered'>> = {
    breaks: { verdict: `breaks ${who(worstOnes)}`, ...byRecovery },
    'fails, with nothing to compare': {
      verdict: isToday ? 'some fail already' : `fails with ${who(worstOnes)}`,
      ...byRecovery,
    },
    'may fail more': { verdict: `unclear: may be worse for ${who(worstOnes)}`, ...byRecovery },
    'keeps hints more': { verdict: 'no new failure, but more keep old addresses', grade: 'doubtful' },
    'keeps hints, with nothing to compare': { verdict: clean, grade: isToday ? 'neutral' : 'doubtful' },
    'may keep hints more': { verdict: 'no new failure', grade: 'neutral' },
    'fails as today': { verdict: clean, grade: 'neutral' },
    same: { verdict: clean, grade: sure && !isToday ? 'good' : 'neutral' },
  };
  const incomplete = pairs.length === 0 ? 'no finding' : 'incomplete: no new failure so far';
  const { verdict, ...shown } =
    unchanged && gaps.length > 0 ? { verdict: incomplete, grade: 'error' as const } : verdicts[worst];
  return {
    line: {
      ...{ subject: scheme, about: describeNaming(runs[0]), ...shown },
      verdict: isToday ? `in use today: ${verdict}` : verdict,
      details: [...cutShort(details, MOST_DETAILS), ...gaps],
    },
    hintsOnly: gaps.length === 0 && (unchanged || !isLoss(worst)),
    clear: unchanged && gaps.length === 0,
    broken: isToday
      ? []
      : pairsOf(changed.filter(({ change }) => CHANGES.indexOf(change) < CHANGES.indexOf('may fail more'))),
  };
}
