import { cutShort } from '../../../analysis/report/notes.ts';
import type { Run } from '../../../analysis/results/row.ts';
import { least, spellRange, spellRates } from '../../../analysis/summary/wording.ts';
import { countValues, nameValues } from '../../../analysis/tables/cube.ts';
import { groupsOf, type Some } from '../../../common/collections.ts';
import { firstsOf, type Pair } from '../verdict/pairs.ts';
import { type Compared, isNewLoss, keptHints, lostAnswer, lostIn, rateWhere, stayedDown } from './compare.ts';
import { nameReleases } from './names.ts';

const MOST_DETAILS = 5;

function describeRecovery(lost: Run[]): string {
  const recovered = lost.filter((run) => !stayedDown(run)).length;
  if (recovered === 0) return lost.length > 1 ? 'none recovered' : 'it did not recover';
  if (recovered === lost.length) return lost.length > 1 ? 'all recovered' : 'it recovered';
  return `${recovered} of ${lost.length} failures recovered`;
}

/** Says with which servers it happened, if several ran. */
function describeServers(pairs: Pair[], runs: Run[]): string {
  const serversOf = (some: Run[]) => countValues(some, 'server');
  const [own, total] = [firstsOf(pairs), serversOf(runs)];
  if (total === 1) return '';
  if (serversOf(own) === 1) return ` with ${nameValues('server', own, runs)}`;
  const counts = groupsOf(own, ({ place }) => place.resolver).map(serversOf);
  if (least(counts) === total) return ` with ${total > 2 ? `all ${total}` : 'both'} servers`;
  const unreal = own.every(({ row }) => row.simulated || row.standIn) ? ' (all simulated or stand-ins)' : '';
  return ` with ${spellRange(counts)} of ${total} servers${unreal}`;
}

/** Says how often these pairs went wrong, whether they recovered, and what they do today if that is not clean. */
function describeRates(same: Some<Compared>, runs: Run[]): string {
  const test = isNewLoss(same[0]) ? lostAnswer : keptHints;
  const describe = (pairs: Pair[], servers = '') => {
    const rates = pairs.map((pair) => rateWhere(pair, test));
    return `in ${spellRates(rates, 'start')}${servers}${test === lostAnswer ? `; ${describeRecovery(lostIn(pairs))}` : ''}`;
  };
  const before = same.flatMap(({ today }) => today ?? []);
  const today = before.some((pair) => pair.runs.some(test)) ? ` (today ${describe(before)})` : '';
  return describe(same, describeServers(same, runs)) + today;
}

/** Releases are named together if they went wrong in the same way. */
function groupAlike(changed: Compared[], runs: Run[]): Some<Compared>[] {
  const releases = groupsOf(changed, (pair) => [pair.change, pair.runs[0].place.resolver]);
  return groupsOf(releases, (own) => {
    const [first] = own;
    const always = own.every((pair) => pair.runs.every(isNewLoss(first) ? lostAnswer : keptHints));
    if (!isNewLoss(first)) return [first.change, always];
    return [
      first.change,
      always ? [describeServers(own, runs), describeRecovery(lostIn(own))] : first.runs[0].family,
    ];
  }).map((same) => same.flat() as Some<Compared>);
}

/** Gives a line for each group of releases that went wrong. `named` says that the verdict names those that fail. */
export function listDetails(pairs: Compared[], runs: Run[], peers: Run[], named: boolean): string[] {
  const who = (some: Pair[]) => nameReleases(firstsOf(some), peers);
  const groups = groupAlike(
    pairs.filter(({ change }) => change !== 'same' && change !== 'fails as today'),
    runs,
  );
  const details = groups.map((same) => {
    const rates = describeRates(same, runs);
    if (!isNewLoss(same[0])) return `${who(same)} kept old root addresses ${rates}`;
    return named && groups.length === 1 ? rates : `${who(same)} failed ${rates}`;
  });
  const asToday = pairs.filter((pair) => !isNewLoss(pair) && pair.runs.some(lostAnswer));
  if (asToday.length > 0) details.push(`${who(asToday)} failed, but no more than today`);
  return cutShort(details, MOST_DETAILS);
}
