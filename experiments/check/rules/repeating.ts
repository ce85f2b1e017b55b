import type { Message } from '../../../analysis/capture/message.ts';
import { readRecords } from '../../../analysis/capture/records.ts';
import { count } from '../../../common/count.ts';
import {
  fail,
  firstPrimed,
  isAnswered,
  isProbe,
  type Judge,
  notApplicable,
  pass,
  START_SECONDS,
  spell,
  TOO_LATE,
  unprimed,
} from './verdict.ts';

/** Further priming queries that a start may take, such as one for each thread. */
const MAX_REPEATS_AT_START = 8;

/** Caches count whole seconds, and read their clocks lazily, so a record may expire this much early. */
const ROUNDING_SECONDS = 1.5;

/** For this long after expiry, a resolver may go on asking the root while it primes again. */
const GRACE_SECONDS = 3;

/** A resolver may put this floor under a short TTL. BIND 9.20 keeps every server's addresses this long. */
const MIN_TTL_SECONDS = 60;

const ttlOf = (primed: Message) => readRecords(primed).answer.find(({ type }) => type === 'NS')?.ttl ?? 0;

/** With an NS set that has days to live, a resolver may prime `allowed` more times once it has started. */
export const repeatsAtMost =
  (allowed: number): Judge =>
  (trial) => {
    const { priming, asked } = trial;
    const primed = firstPrimed(trial);
    if (!primed) return unprimed(trial);
    const settled = primed.time + START_SECONDS;
    const again = priming.filter(({ query }) => query.time > primed.time);
    const late = again.filter(({ query }) => query.time > settled).length;
    if (late > allowed || again.length - late > MAX_REPEATS_AT_START) {
      return fail(`it primed ${count(again.length, 'more time')} while its NS set had days to live`, priming);
    }
    const later = asked.filter(({ query }) => query.time > settled).length;
    if (later === 0) return notApplicable(TOO_LATE, priming);
    const did = late > 0 ? `primed only ${count(late, 'more time')}` : 'did not prime again';
    return pass(`it ${did} during ${count(later, 'later query', 'later queries')}`, priming);
  };

/** Only a refresh before expiry must use the cache. After it, the hints are all that a resolver need have. */
export const refreshAtLearned: Judge = (trial) => {
  const { priming, asked, alternative } = trial;
  const primed = firstPrimed(trial);
  if (!primed) return unprimed(trial);
  const prompt = asked.find(({ query }) => query.name === '.' && query.type === 'NS');
  if (prompt && priming.every(({ query }) => query.time > prompt.query.time))
    return notApplicable(
      "it asked for the root's NS set only once its client did, which is no priming",
      priming,
    );
  const ttl = ttlOf(primed);
  const refresh = priming.find(({ query }) => query.time > primed.time + START_SECONDS)?.query;
  if (!refresh) return notApplicable(`it did not refresh an NS set with a TTL of ${ttl} s`, priming);
  const age = refresh.time - primed.time;
  const seen = `it refreshed at ${spell(trial, refresh.destination)} after ${age.toFixed(1)} s, with a TTL of ${ttl} s`;
  if (alternative.has(refresh.destination)) return pass(seen, priming);
  return age < ttl - ROUNDING_SECONDS
    ? fail(`${seen}: an address from its hints`, priming)
    : notApplicable(`it does not pre-fetch: ${seen}`, priming);
};

/** The client never asks for the NS set here, so each priming query is the resolver's own idea. */
export const primesOnExpiry: Judge = (trial) => {
  const { priming, toRoot } = trial;
  const primed = firstPrimed(trial);
  if (!primed) return unprimed(trial);
  const ttl = ttlOf(primed);
  const fetched = priming.filter(isAnswered).flatMap(({ response }) => response?.time ?? []);
  const ageAt = (time: number) => time - (fetched.findLast((then) => then <= time) ?? time);
  const probes = toRoot.filter(isProbe);
  const oldest = Math.max(0, ...probes.map(({ query }) => ageAt(query.time)));
  const kept = `it still asked the root ${Math.floor(oldest)} s after it last fetched an NS set with a TTL of ${ttl} s`;
  const limit = Math.max(ttl, MIN_TTL_SECONDS) + GRACE_SECONDS;
  if (oldest > limit)
    return fail(kept, [...priming, ...probes.filter(({ query }) => ageAt(query.time) > limit)]);
  const span = (probes.at(-1)?.query.time ?? 0) - primed.time;
  if (oldest > ttl + GRACE_SECONDS) {
    return span > limit
      ? pass(`${kept}, and it primed again within ${limit} s`, priming)
      : notApplicable(
          `${kept}, but the run was too short to rule out a floor of ${MIN_TTL_SECONDS} s`,
          priming,
        );
  }
  const seen = `it fetched an NS set with a TTL of ${ttl} s ${fetched.length} times in ${Math.floor(span)} s`;
  return span > ttl + GRACE_SECONDS
    ? pass(seen, priming)
    : notApplicable('it sent the root no probe after its NS set had expired', priming);
};
