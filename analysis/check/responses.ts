import { LabFailure } from '../experiments/reading.ts';
import { isAddressType } from '../metrics/traffic.ts';
import { unique } from '../results/collections.ts';
import {
  fail,
  firstPrimed,
  isAnswered,
  isProbe,
  isResolved,
  type Judge,
  NEVER_ANSWERED,
  NEVER_PRIMED,
  notApplicable,
  pass,
  splitStarts,
  type Trial,
} from './verdict.ts';

/** The share of later queries that must go to the addresses that priming gave. */
const LEARNED_SHARE = 0.9;

/** The probes that the resolver answered rightly. They all have the address of the first test name. */
export const resolvedProbes = ({ asked, cell }: Trial) =>
  asked.filter((exchange) => isProbe(exchange) && isResolved(exchange, cell.tests[0]?.answer ?? ''));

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
  if (trial.details.withoutHintsFile?.includes(trial.resolver)) {
    return notApplicable('its command and template take no {{hints-file}}');
  }
  const probes = trial.asked.filter(isProbe);
  const later = trial.toRoot.filter(isProbe);
  const resolved = resolvedProbes(trial).length;
  if (resolved < probes.length / 2 || later.length < probes.length / 2) {
    const seen = `of ${probes.length} names in the root it resolved ${resolved}, with ${later.length} queries to the root`;
    return fail(seen, [...priming, ...probes, ...later]);
  }
  const learned = later.filter(({ query }) => alternative.has(query.destination)).length;
  const seen = `${learned} of ${later.length} later queries went to the new addresses`;
  return (learned >= later.length * LEARNED_SHARE ? pass : fail)(seen, [...priming, ...later]);
};

/** The second start has 13 names. Without that control, a resolver that never learns would fail here too. */
export const fewerNames: Judge = (trial) => {
  const [few, control] = splitStarts(trial).map(learnsAddresses);
  if (!few || !control) throw new LabFailure('the cell lacks its second start');
  const seen = `with ${trial.cell.scheme.names.length} names, ${few.reason}`;
  if (few.result === 'pass') return pass(seen, few.evidence);
  const evidence = [...few.evidence, ...control.evidence];
  return control.result === 'pass'
    ? fail(`${seen}; with 13, ${control.reason}`, evidence)
    : notApplicable(`it does not take up 13 names either: ${control.reason}`, evidence);
};

export const missingAddresses: Judge = (trial) => {
  const { priming, sent, cell } = trial;
  if (!firstPrimed(trial)) return notApplicable(priming.length > 0 ? NEVER_ANSWERED : NEVER_PRIMED, priming);
  const direct = sent.filter(
    ({ query }) => isAddressType(query.type) && cell.scheme.names.includes(query.name ?? ''),
  );
  const found = unique(direct.filter(isAnswered).map(({ query }) => query.name)).length;
  if (found > 0) {
    return pass(`it fetched addresses for ${found} of ${cell.scheme.names.length} names`, [
      ...priming,
      ...direct,
    ]);
  }
  const did = direct.length > 0 ? 'its queries for them brought none' : 'it asked for none';
  return fail(`the priming response held no addresses, and ${did}`, trial.toRoot);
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
