import { peerLabels } from '../../../analysis/trace/labels.ts';
import { groupsOf, unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { FALSE_FAILURE_RATE, oddsOfFavourite, oddsOfReachingOnly } from './chance.ts';
import {
  fail,
  type Judge,
  lacksHintsFile,
  NEVER_PRIMED,
  notApplicable,
  pass,
  splitStarts,
  type Trial,
} from './verdict.ts';

/**
 * Chance is judged on no fewer cold starts. With even picks from 16,384 ports, so narrow a span then has odds of
 * 7 × (1,000 / 16,384)⁶, and so many repeats add 8 × 10⁻⁸. Together that is 5 × 10⁻⁷.
 */
export const MIN_STARTS = 7;
export const MIN_PORT_SPAN = 1000;
export const MAX_PORT_REPEATS = 3;

/** The letters in a resolver's hints: all, or the fewest that we assume of hints that we did not give it. */
const HINTED_LETTERS = { known: 13, unknown: 4 };

export const MIN_EDNS_SIZE = 1024;

const overUdp = (exchanges: Trial['sent']) => exchanges.filter(({ query }) => query.transport === 'udp');

const primingQueries = ({ length }: unknown[]) => count(length, 'priming query', 'priming queries');

const tooFew = (starts: number) =>
  starts === 0
    ? NEVER_PRIMED
    : `it primed in only ${count(starts, 'cold start')}, and chance is judged on ${MIN_STARTS}`;

/** Tells whether a start sent several queries, and all of one IP family from one port. */
function keptItsPort({ sent }: Trial): boolean {
  const sockets = overUdp(sent).map(({ query }) => [query.ip, query.sourcePort]);
  const families = unique(sockets.map(([ip]) => ip)).length;
  return sockets.length > families && unique(sockets.map(String)).length === families;
}

export const randomPort: Judge = (trial) => {
  if (trial.priming.length > 0 && overUdp(trial.priming).length === 0) {
    return notApplicable('it primes over TCP', trial.priming);
  }
  const starts = splitStarts(trial).filter(({ priming }) => overUdp(priming).length > 0);
  const firsts = starts.flatMap(({ priming }) => overUdp(priming).slice(0, 1));
  if (firsts.length < MIN_STARTS) return notApplicable(tooFew(firsts.length), firsts);
  const ports = firsts.map(({ query }) => query.sourcePort);
  const [low, high, different] = [Math.min(...ports), Math.max(...ports), unique(ports).length];
  const which = different === 1 ? `port ${low}` : `${different} ports from ${low} to ${high}`;
  const seen = `${ports.length} cold starts primed from ${which}`;
  if (high - low < MIN_PORT_SPAN || ports.length - different > MAX_PORT_REPEATS) return fail(seen, firsts);
  if (starts.every(keptItsPort))
    return fail('each start sent all its queries from one port', starts[0]?.sent);
  return pass(seen, firsts);
};

export const randomTarget: Judge = (trial) => {
  const firsts = splitStarts(trial).flatMap(({ priming }) => priming.slice(0, 1));
  if (firsts.length < MIN_STARTS) return notApplicable(tooFew(firsts.length), firsts);
  const label = peerLabels(trial.cell);
  const picks = firsts.map(({ query }) => label(query.destination).replace('New-', '').toLowerCase());
  const letters = groupsOf(picks, (letter) => letter).sort((a, b) => b.length - a.length);
  const choices = Math.max(letters.length, HINTED_LETTERS[lacksHintsFile(trial) ? 'unknown' : 'known']);
  // Two tests share the rate.
  const isNoChance = (odds: number) => odds < FALSE_FAILURE_RATE / 2;
  const only = `all ${picks.length} cold starts primed first at ${unique(picks).sort().join(' or ')}`;
  if (isNoChance(oddsOfReachingOnly(letters.length, choices, picks.length))) return fail(only, firsts);
  const [favourite = []] = letters;
  if (isNoChance(oddsOfFavourite(favourite.length, choices, picks.length))) {
    return fail(`${favourite.length} of ${picks.length} cold starts primed first at ${favourite[0]}`, firsts);
  }
  return letters.length > 2
    ? pass(`${picks.length} cold starts primed at ${letters.length} different letters`, firsts)
    : notApplicable(`${only}: too few starts to rule out chance`, firsts);
};

export const rdClear: Judge = ({ priming }) => {
  if (priming.length === 0) return notApplicable(NEVER_PRIMED);
  const set = priming.filter(({ query }) => query.flags.rd);
  return set.length > 0
    ? fail(`RD was set in ${set.length} of ${primingQueries(priming)}`, set)
    : pass(`RD was clear in its ${primingQueries(priming)}`, priming);
};

export const ednsSize: Judge = ({ priming }) => {
  if (priming.length === 0) return notApplicable(NEVER_PRIMED);
  const udp = overUdp(priming);
  if (udp.length === 0) return notApplicable('it primes over TCP', priming);
  const small = udp.filter(({ query }) => (query.edns?.size ?? 0) < MIN_EDNS_SIZE);
  const shown = small.length > 0 ? small : udp;
  const offers = unique(shown.map(({ query }) => (query.edns ? `${query.edns.size} bytes` : 'no EDNS')));
  const seen = `${shown.length} of ${primingQueries(udp)} over UDP offered ${offers.join(' or ')}`;
  return (small.length > 0 ? fail : pass)(seen, shown);
};
