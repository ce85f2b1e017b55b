import type { Run } from '../../../analysis/results/row.ts';
import { unpackTrace } from '../../../analysis/results/trace.ts';
import { unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import type { Pair } from './pairs.ts';

const serverOf = ({ runs }: Pair) => runs[0].cell.server;
const isMixed = (pair: Pair) => serverOf(pair).kind === 'system' && pair.runs[0].row.standIn;
const namesOf = (pairs: Pair[]) => pairs.map((pair) => serverOf(pair).id).join(', ');

const standInLetters = ({ cell }: Run) =>
  unique(cell.server.setups.flatMap(({ standIn, letters = [] }) => (standIn ? letters : []))).sort();

/** This holds only if the trace shows every message up to a SERVFAIL, and none of them went to a stand-in. */
function failedWithoutStandIns(run: Run): boolean {
  const peers = standInLetters(run).flatMap((letter) => [`@${letter}`, `@New-${letter.toUpperCase()}`]);
  if (peers.length === 0) return false;
  for (const [, arrow, peer, text] of unpackTrace(run.trace)) {
    if (!arrow || peers.includes(peer)) return false;
    if (peer === '@client' && text.includes('SERVFAIL')) return true;
  }
  return false;
}

/** Says what the set-ups of a system did alone with the same resolver. */
function describeSetupsAlone(system: Pair, singles: Pair[]): string {
  const { setups } = serverOf(system);
  const own = singles.filter((pair) => setups.some(({ id }) => id === serverOf(pair).id));
  const failing = (standIn: boolean) =>
    own.filter(({ runs, failed }) => failed.length > 0 && runs[0].row.standIn === standIn);
  const [surveyed, standIns] = [failing(false), failing(true)];
  if (surveyed.length > 0)
    return `It needs no stand-in to fail: it also fails with ${namesOf(surveyed)} alone.`;
  if (standIns.length === 0) return '';
  const untried = setups.filter(
    ({ id, standIn }) => !standIn && !own.some((pair) => serverOf(pair).id === id),
  );
  const seen = `of the set-ups of ${serverOf(system).id} that ran alone, it failed only with ${namesOf(standIns)}`;
  return untried.length > 0
    ? `This may depend on the stand-ins: ${seen}, but ${count(untried.length, 'surveyed set-up')} did not run alone.`
    : `As far as these runs show, this depends on the stand-ins: ${seen}.`;
}

/** Says what the results show of the stand-ins' part in the failures of one resolver, if anything. */
export function describeStandInRole(failing: Pair[], all: Pair[]): string {
  const resolver = failing[0]?.runs[0].place.resolver;
  const singles = all.filter(
    (pair) => serverOf(pair).kind === 'setup' && pair.runs[0].place.resolver === resolver,
  );
  const systems = failing.filter(isMixed);
  const alone = unique(systems.map((system) => describeSetupsAlone(system, singles))).filter(Boolean);
  if (alone.length > 0) return alone.join(' ');
  const without = systems.flatMap(({ failed }) => failed).filter(failedWithoutStandIns).length;
  if (without > 0)
    return `It failed ${without > 1 ? `${without} times` : 'once'} before it had asked any stand-in.`;
  const onlyStandIns = systems.length === 0 && failing.every(({ runs }) => runs[0].row.standIn);
  return onlyStandIns && singles.some(({ runs }) => !runs[0].row.standIn)
    ? 'Only stand-ins showed this.'
    : '';
}
