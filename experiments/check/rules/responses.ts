import { LabFailure } from '../../../analysis/analyzer.ts';
import { isRightAnswer } from '../../../analysis/metrics/answers.ts';
import type { Exchange } from '../../../analysis/metrics/exchanges.ts';
import { count } from '../../../common/count.ts';
import { MIN_EDNS_SIZE } from './queries.ts';
import {
  afterPriming,
  fail,
  firstPrimed,
  isAnswered,
  isProbe,
  type Judge,
  lacksHintsFile,
  NEVER_ANSWERED,
  NEVER_PRIMED,
  NO_HINTS_FILE,
  notApplicable,
  pass,
  primedTooLate,
  START_SECONDS,
  TOO_LATE,
  type Trial,
  withControl,
} from './verdict.ts';

/** This share of later queries must go to the addresses that priming gave. */
const LEARNED_SHARE = 0.9;

/** A server that fills a response up to a limit leaves less room than one AAAA record takes. */
const AAAA_BYTES = 28;

/** The lab's root gives every probe this address. */
const PROBE_ADDRESS = '185.49.142.42';

const isResolved = ({ query, response }: Exchange) =>
  isRightAnswer(response, { name: query.name ?? '', type: 'A', answer: PROBE_ADDRESS });

/** Gives the probes that the resolver answered rightly. */
export const resolvedProbes = ({ asked }: Trial) => asked.filter(isProbe).filter(isResolved);

export const primes: Judge = (trial) => {
  const { priming, tests, sent, asked } = trial;
  if (!firstPrimed(trial))
    return fail(priming.length > 0 ? NEVER_ANSWERED : NEVER_PRIMED, [...asked, ...sent]);
  const lost = tests.find(({ resolved }) => !resolved);
  if (lost) return fail(`it primed, but did not resolve ${lost.name} ${lost.type}`, [...asked, ...sent]);
  return pass('it primed and resolved', [...priming, ...asked.filter((exchange) => !isProbe(exchange))]);
};

export const learnsAddresses: Judge = (trial) => {
  const { priming, alternative } = trial;
  if (lacksHintsFile(trial)) return notApplicable(NO_HINTS_FILE);
  if (priming.length === 0) return notApplicable(NEVER_PRIMED);
  if (primedTooLate(trial)) return notApplicable(TOO_LATE, priming);
  const probes = trial.asked.filter(isProbe).filter(afterPriming(trial));
  const later = trial.toRoot.filter(isProbe).filter(afterPriming(trial));
  const resolved = resolvedProbes({ ...trial, asked: probes }).length;
  if (resolved < probes.length / 2 || later.length < probes.length / 2) {
    const seen = `of ${probes.length} names in the root it resolved ${resolved}, with ${count(later.length, 'query', 'queries')} to the root`;
    return fail(seen, [...priming, ...probes, ...later]);
  }
  const learned = later.filter(({ query }) => alternative.has(query.destination)).length;
  const seen = `${learned} of ${later.length} later queries went to the new addresses`;
  return (learned >= later.length * LEARNED_SHARE ? pass : fail)(seen, [...priming, ...later]);
};

/** The second start has 13 names. Without that control, a resolver that never learns would fail here too. */
export const fewerNames: Judge = (trial) => {
  const [first, second] = withControl(trial);
  const [few, control] = [learnsAddresses(first), learnsAddresses(second)];
  const seen = `with ${trial.cell.scheme.names.length} names, ${few.reason}`;
  if (few.result !== 'fail') return { ...few, reason: seen };
  const evidence = [...few.evidence, ...control.evidence];
  return control.result === 'pass'
    ? fail(`${seen}; with 13, ${control.reason}`, evidence)
    : notApplicable(`it does not take up 13 names either: ${control.reason}`, evidence);
};

const usesNewAddresses = ({ toRoot, alternative }: Trial) =>
  toRoot.some(({ query }) => alternative.has(query.destination));

/** The second start has a small response. Without that control, a resolver that never learns would fail here. */
export const ednsHandled: Judge = (trial) => {
  const [large, control] = withControl(trial);
  const { priming, toRoot } = large;
  if (priming.length === 0) return notApplicable(NEVER_PRIMED);
  const offersEnough = ({ query }: Exchange) =>
    query.transport === 'udp' && (query.edns?.size ?? 0) >= MIN_EDNS_SIZE;
  const [opening] = priming;
  if (!opening || !offersEnough(opening)) {
    return notApplicable(`its first priming query did not offer ${MIN_EDNS_SIZE} bytes over UDP`, priming);
  }
  const { response } = opening;
  if (!response || response.flags.tc || response.size <= MIN_EDNS_SIZE - AAAA_BYTES) {
    throw new LabFailure(`the priming response did not fill ${MIN_EDNS_SIZE} bytes`);
  }
  const seen = `it got ${response.size} bytes over UDP`;
  const fallback = priming.find(
    (other) => !offersEnough(other) && other.query.time < response.time + 2 * START_SECONDS,
  );
  if (fallback) {
    const how = fallback.query.transport === 'tcp' ? 'over TCP' : 'for a smaller response';
    return fail(`${seen}, with TC clear, and asked again ${how}`, priming);
  }
  if (usesNewAddresses(large)) return pass(`${seen}, and used the new addresses`, toRoot);
  if (primedTooLate(large)) return notApplicable(TOO_LATE, priming);
  return usesNewAddresses(control)
    ? fail(`${seen}, and used none of the new addresses; from a small response it did`, toRoot)
    : notApplicable('it does not take up the addresses of a small response either', control.toRoot);
};

export const tcpFallback: Judge = ({ priming }) => {
  if (priming.length === 0) return notApplicable(NEVER_PRIMED);
  if (priming.some((exchange) => exchange.query.transport === 'tcp' && isAnswered(exchange))) {
    return pass('it got the priming response over TCP', priming);
  }
  if (!priming.some(({ response }) => response?.flags.tc)) {
    throw new LabFailure('no priming response was truncated');
  }
  return fail('the priming response was truncated, and it did not fetch it over TCP', priming);
};
