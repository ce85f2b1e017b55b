import { readRecords } from '../capture/records.ts';
import { isAddressType } from '../metrics/traffic.ts';
import { unique } from '../results/collections.ts';
import { resolvedProbes } from './responses.ts';
import { fail, firstPrimed, isProbe, type Judge, NEVER_ANSWERED, notApplicable, pass } from './verdict.ts';

/** A resolver may need time to notice a dead IP family, so only the last probes count. */
const LAST_PROBES = 10;

/** With fewer tries, chance alone could leave an address out. docs/check.md works out the odds. */
export const MIN_TRIES = 120;

/** The root falls silent before the probes, so a resolver has every reason to try each address. */
export const everyAddress: Judge = (trial) => {
  const { priming, toRoot, forAddresses, alternative } = trial;
  const given = unique(
    [...priming, ...forAddresses]
      .flatMap(({ response }) => (response ? Object.values(readRecords(response)).flat() : []))
      .filter(({ type, data }) => isAddressType(type) && alternative.has(data))
      .map(({ data }) => data),
  );
  const tries = toRoot.filter(({ query }) => alternative.has(query.destination));
  if (tries.length === 0) return notApplicable('it used none of the new addresses', priming);
  const used = new Set(tries.map(({ query }) => query.destination));
  const firstTries = [...used].flatMap((to) => tries.find(({ query }) => query.destination === to) ?? []);
  const evidence = [...priming.slice(0, 1), ...firstTries];
  // Leaving out a whole IP family is a choice of the operator's, and has checks of its own.
  const families = new Set(tries.map(({ query }) => query.ip));
  const wanted = given.filter((address) => families.has(address.includes(':') ? 6 : 4));
  const unused = wanted.filter((address) => !used.has(address));
  const seen = `in ${tries.length} queries it tried ${used.size} of the name's ${given.length} addresses`;
  if (unused.length === 0) return pass(seen, evidence);
  return tries.length < MIN_TRIES
    ? notApplicable(`${seen}: too few queries to rule out chance`, evidence)
    : fail(`${seen}, and never ${unused.join(', ')}`, evidence);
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
    if (resolved <= last.length / 2) return fail(seen, evidence);
    if (!firstPrimed(trial)) return fail(`${seen}, but ${NEVER_ANSWERED}`, evidence);
    return pass(`it primed over IPv${ip}, and ${seen}`, evidence);
  };
