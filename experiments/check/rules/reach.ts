import { LabFailure } from '../../../analysis/analyzer.ts';
import type { Exchange } from '../../../analysis/metrics/exchanges.ts';
import { unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { FALSE_FAILURE_RATE, oddsOfReachingOnly } from './chance.ts';
import { resolvedProbes } from './responses.ts';
import {
  addressesIn,
  fail,
  firstPrimed,
  isProbe,
  type Judge,
  lacksHintsFile,
  NEVER_ANSWERED,
  NEVER_PRIMED,
  NO_HINTS_FILE,
  notApplicable,
  pass,
  type Verdict,
} from './verdict.ts';

/** A resolver may need time to notice a dead IP family, so only the last probes count. */
const LAST_PROBES = 10;

/** A resolver that needs this long for a name leaves its clients' stubs to time out. */
const SLOW_SECONDS = 5;

/** Tells whether new addresses were still coming, at a pace that the end of the run cut short. */
function wasStillMovingOn(firstTries: Exchange[], tries: Exchange[]): boolean {
  const [before, newest] = firstTries.slice(-2).map(({ query }) => query.time);
  if (before === undefined || newest === undefined) return false;
  return (tries.at(-1)?.query.time ?? 0) - newest < newest - before;
}

/** Tells whether these queries to a silent name reached each of its addresses. */
function triedEach(given: string[], tries: Exchange[], context: Exchange[] = []): Verdict {
  const used = new Set(tries.map(({ query }) => query.destination));
  const firstTries = [...used].flatMap((to) => tries.find(({ query }) => query.destination === to) ?? []);
  const evidence = [...context, ...firstTries];
  // Leaving out a whole IP family is a choice of the operator's, and has checks of its own.
  const families = new Set(tries.map(({ query }) => query.ip));
  const wanted = given.filter((address) => families.has(address.includes(':') ? 6 : 4));
  const unused = wanted.filter((address) => !used.has(address));
  const seen = `in ${count(tries.length, 'query', 'queries')} it tried ${used.size} of the name's ${given.length} addresses`;
  if (unused.length === 0) return pass(seen, evidence);
  if (wasStillMovingOn(firstTries, tries))
    return notApplicable(`${seen}, and was still moving on to others when the run ended`, evidence);
  return oddsOfReachingOnly(wanted.length - unused.length, wanted.length, tries.length) < FALSE_FAILURE_RATE
    ? fail(`${seen}, and never ${unused.join(', ')}`, evidence)
    : notApplicable(`${seen}: too few queries to rule out chance`, evidence);
}

/** The root falls silent before the probes, so a resolver has every reason to try each address. */
export const everyAddress: Judge = ({ priming, toRoot, forAddresses, alternative }) => {
  const given = addressesIn([...priming, ...forAddresses]).map(({ data }) => data);
  const tries = toRoot.filter(({ query }) => alternative.has(query.destination));
  if (tries.length === 0) return notApplicable('it used none of the new addresses', priming);
  return triedEach(unique(given.filter((address) => alternative.has(address))), tries, priming.slice(0, 1));
};

/** The root is silent from the start, so the hints file is all that a resolver has. */
export const everyHint: Judge = (trial) => {
  const { hints } = trial.details;
  if (lacksHintsFile(trial)) return notApplicable(NO_HINTS_FILE);
  if (!hints) throw new LabFailure('the cell does not say what its hints file held');
  const tries = trial.toRoot.filter(({ query }) => hints.includes(query.destination));
  return tries.length > 0
    ? triedEach(hints, tries)
    : fail('it tried no address of the hints file', [...trial.asked, ...trial.sent]);
};

export const overOneFamily =
  (ip: 4 | 6): Judge =>
  (trial) => {
    const { priming, asked, toRoot } = trial;
    const last = asked.filter(isProbe).slice(-LAST_PROBES);
    const resolved = resolvedProbes({ ...trial, asked: last }).length;
    const seen = `it resolved ${resolved} of the last ${last.length} names`;
    const names = new Set(last.map(({ query }) => query.name));
    const evidence = [...priming, ...last, ...toRoot.filter(({ query }) => names.has(query.name))];
    if (resolved <= last.length / 2) {
      const waits = resolvedProbes(trial).map(({ query, response }) => (response?.time ?? 0) - query.time);
      const longest = Math.max(0, ...waits);
      return fail(
        longest > SLOW_SECONDS ? `${seen} in time: a name took it up to ${Math.round(longest)} s` : seen,
        evidence,
      );
    }
    // The check `primes` fails a resolver that never primes, and the IP family is not to blame for that.
    if (priming.length === 0) return notApplicable(`${seen}, but ${NEVER_PRIMED}`, evidence);
    if (!firstPrimed(trial)) return fail(`${seen}, but ${NEVER_ANSWERED}`, evidence);
    return pass(`it primed over IPv${ip}, and ${seen}`, evidence);
  };
