import { readRecords } from '../capture/records.ts';
import { TEST_TIMEOUT } from '../metrics/traffic.ts';
import { count } from '../tables/table.ts';
import {
  fail,
  firstPrimed,
  type Judge,
  NEVER_ANSWERED,
  NEVER_PRIMED,
  notApplicable,
  pass,
  spell,
} from './verdict.ts';

/** Priming queries this soon after the first response are still part of starting, such as one to validate it. */
const START_SECONDS = 3;

/** Caches count whole seconds, and read their clocks lazily, so a record may expire this much early. */
const ROUNDING_SECONDS = 1.5;

export const onlyWhenNeeded: Judge = (trial) => {
  const primed = firstPrimed(trial);
  if (!primed) return notApplicable(trial.priming.length > 0 ? NEVER_ANSWERED : NEVER_PRIMED, trial.priming);
  const settled = primed.time + START_SECONDS;
  const again = trial.priming.filter(({ query }) => query.time > settled);
  if (again.length > 0) {
    return fail(
      `it primed ${count(again.length, 'more time')} while its NS set had days to live`,
      trial.priming,
    );
  }
  const later = trial.asked.filter(({ query }) => query.time > settled).length;
  return later > 0
    ? pass(`it did not prime again during ${count(later, 'later query', 'later queries')}`, trial.priming)
    : notApplicable('it primed too late to be watched', trial.priming);
};

/** Only a refresh before expiry must use the cache. After it, the hints are all that a resolver need have. */
export const refreshAtLearned: Judge = (trial) => {
  const { priming, alternative } = trial;
  const primed = firstPrimed(trial);
  if (!primed) return notApplicable(priming.length > 0 ? NEVER_ANSWERED : NEVER_PRIMED, priming);
  const ttl = readRecords(primed).answer.find(({ type }) => type === 'NS')?.ttl ?? 0;
  const refresh = priming.find(({ query }) => query.time > primed.time + START_SECONDS)?.query;
  if (!refresh) return notApplicable(`it did not refresh an NS set with a TTL of ${ttl} s`, priming);
  const age = refresh.time - primed.time;
  const seen = `it refreshed at ${spell(trial, refresh.destination)} after ${age.toFixed(1)} s, with a TTL of ${ttl} s`;
  if (alternative.has(refresh.destination)) return pass(seen, priming);
  return age < ttl - ROUNDING_SECONDS
    ? fail(`${seen}: an address from its hints`, priming)
    : notApplicable(`it does not pre-fetch: ${seen}`, priming);
};

export const retryElsewhere: Judge = (trial) => {
  const { priming, asked } = trial;
  const first = priming[0]?.query;
  if (!first) return notApplicable(`${NEVER_PRIMED} while the root was silent`, trial.sent);
  const other = priming.find(({ query }) => query.destination !== first.destination)?.query;
  const target = spell(trial, first.destination);
  if (other) {
    const delay = (other.time - first.time).toFixed(1);
    return pass(
      `${target} was silent, and ${delay} s later it tried ${spell(trial, other.destination)}`,
      priming,
    );
  }
  const watched = (asked[0]?.query.time ?? 0) + TEST_TIMEOUT - first.time;
  if (watched < TEST_TIMEOUT / 2) return notApplicable('it primed too late to be watched', priming);
  const tries = count(priming.length, 'priming query', 'priming queries');
  return fail(
    `it sent ${tries} to the silent ${target}, and none elsewhere in ${Math.floor(watched)} s`,
    priming,
  );
};
