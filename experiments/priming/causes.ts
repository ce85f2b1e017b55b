import type { Message } from '../../analysis/capture/message.ts';
import { readRecords } from '../../analysis/capture/records.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { isAddressType, type PrimingTraffic, TEST_TIMEOUT } from '../../analysis/metrics/traffic.ts';
import { findSetUpCause } from '../../analysis/results/set-up-cause.ts';
import { rcodeName } from '../../analysis/trace/describe.ts';
import { groupBy, unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { failedToResolve, hasLearned, type PrimingFields } from './metrics.ts';

/**
 * Says what the trace shows, or nothing. No rule may know which program it looks at, or say what is just as
 * true of runs that succeed.
 */
type Rule = (traffic: PrimingTraffic, fields: PrimingFields) => string | false;

/** Asking each of 26 root addresses once is not yet a loop. */
const LOOP = 27;

const responsesTo = (exchanges: Exchange[]) => exchanges.flatMap(({ response }) => response ?? []);
const isWhole = (response: Message) => !response.flags.tc && response.rcode === 0;
const questionOf = ({ name, type }: Message) => `${name} ${type}`;

/** Gives the time from the first test query that failed to its answer, or to when the client gave up. */
function findFailure({ tests }: PrimingTraffic): { start: number; end: number } | undefined {
  const { query, response } = tests.find(({ resolved }) => resolved === false) ?? {};
  return query && { start: query.time, end: response?.time ?? query.time + TEST_TIMEOUT };
}

const truncatedWithoutTcp: Rule = (traffic) => {
  const { sent, events } = traffic;
  const end = findFailure(traffic)?.end ?? Number.POSITIVE_INFINITY;
  if (sent.some(({ response }) => response?.transport === 'tcp')) return false;
  const lost = [...groupBy(sent, ({ query }) => questionOf(query))].flatMap(([question, exchanges]) => {
    const responses = responsesTo(exchanges).filter(({ time }) => time <= end);
    const cut = responses.find(({ flags }) => flags.tc);
    const recovered = responses.some(({ flags }) => !flags.tc);
    return cut && !recovered ? [{ question, time: cut.time }] : [];
  });
  if (lost.length === 0) return false;
  const tried = events.some(({ kind, time }) => kind === 'tcp-syn' && lost.some((cut) => time >= cut.time));
  const subjects = lost
    .slice(0, 2)
    .map(({ question }) => (question === '. NS' ? 'the priming response' : `the answer to \`${question}\``));
  return `${subjects.join(' and ')} ${subjects.length > 1 ? 'were' : 'was'} truncated, and TCP ${tried ? 'got no answer' : 'was not tried'}`;
};

const wrongClock: Rule = ({ cell, sent, tests }) =>
  cell.conditions.clock === 'skewed' &&
  responsesTo(sent).some(
    (response) => questionOf(response) === '. DNSKEY' && isWhole(response) && response.answer.signatures > 0,
  ) &&
  tests.some(({ response }) => response && rcodeName(response.rcode) === 'SERVFAIL') &&
  "fetched the root's keys, whose signatures were not valid by its clock, and answered SERVFAIL";

const noAddresses: Rule = ({ priming, forAddresses }, { glue, primed }) =>
  !primed &&
  glue === 0 &&
  responsesTo(priming).some(isWhole) &&
  forAddresses.length === 0 &&
  'the priming response had no addresses, and none were asked for';

/** Some resolvers ask one question dozens of times and do well, so a loop counts only if a test query ran into it. */
const loop: Rule = (traffic) => {
  const failure = findFailure(traffic);
  const questions = groupBy(traffic.sent, ({ query }) => questionOf(query));
  const [question, times] = [...questions].sort(([, a], [, b]) => b.length - a.length)[0] ?? ['', []];
  return (
    times.length >= LOOP &&
    times.some(({ query }) => failure && query.time >= failure.start && query.time <= failure.end) &&
    `asked \`${question}\` ${count(times.length, 'time')}`
  );
};

const primingRefused: Rule = ({ priming }) => {
  const rcodes = unique(responsesTo(priming).map(({ rcode }) => rcode));
  if (priming.length === 0 || rcodes.includes(0)) return false;
  return rcodes.length > 0
    ? `priming got only ${rcodes.map(rcodeName).join(' and ')}`
    : 'no priming query was answered';
};

/** This rule and the next explain a failure to prime, and would mislead about a failure to resolve. */
const noPriming: Rule = ({ priming }, fields) =>
  !failedToResolve(fields) && priming.length === 0 && 'sent no priming query';

const keptHints: Rule = ({ toRoot, alternative, probing, roots }, fields) => {
  if (failedToResolve(fields)) return false;
  const responses = responsesTo(toRoot).filter(isWhole);
  for (const response of responses.sort((a, b) => a.time - b.time)) {
    const { answer, additional } = readRecords(response);
    const given = [...answer, ...additional].filter(
      ({ type, data }) => isAddressType(type) && alternative.has(data),
    );
    if (given.length === 0) continue;
    const probes = probing.filter((message) => !message.response && roots.has(message.destination));
    const later = toRoot.filter(({ query }) => query.time > response.time).length + probes.length;
    return later > 0
      ? `was given ${count(given.length, 'new root address', 'new root addresses')}, but sent ${count(later, 'later query', 'later queries')} to the old ones`
      : 'the new root addresses came only after its last query to the root';
  }
  return false;
};

/** One priming response without addresses is no cause: a resolver that primes again and gets some does well. */
const noAddressesTwice: Rule = (traffic) => {
  const failure = findFailure(traffic);
  if (!failure) return false;
  const whole = responsesTo(traffic.priming).filter(
    (response) => isWhole(response) && response.time <= failure.end,
  );
  const withGlue = whole.findIndex(({ additional }) => additional.records > 0);
  const bare = withGlue < 0 ? whole.length : withGlue;
  return (
    bare >= 2 &&
    traffic.forAddresses.every(({ query }) => query.time > failure.end) &&
    `its first ${bare} priming responses had no addresses, and none were asked for`
  );
};

const RULES = [
  truncatedWithoutTcp,
  wrongClock,
  noAddresses,
  loop,
  primingRefused,
  noPriming,
  keptHints,
  noAddressesTwice,
];

/** Applies the first rule that fits a failure. */
export function findCause(traffic: PrimingTraffic, fields: PrimingFields, resolver = ''): string | null {
  if (hasLearned(fields) !== false && !failedToResolve(fields)) return null;
  const setUpCause = findSetUpCause(traffic.cell, resolver, {
    rcodes: traffic.tests.flatMap(({ response }) => (response ? rcodeName(response.rcode) : [])),
    askedForKeys: traffic.sent.some(({ query }) => questionOf(query) === '. DNSKEY'),
  });
  if (setUpCause) return setUpCause;
  for (const rule of RULES) {
    const cause = rule(traffic, fields);
    if (cause) return cause;
  }
  return null;
}
