import type { Message } from '../../analysis/capture/message.ts';
import type { PrimingTraffic } from '../../analysis/metrics/traffic.ts';
import { sum, unique } from '../../common/collections.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';

/** docs/results.md defines each field. */
export type PrimingFields = ReturnType<typeof measurePriming>;

/** Tells whether it used the addresses that only priming gives, early or for the probes. It is null if unknown. */
export const hasLearned = ({ primed, learnedShare }: Pick<PrimingFields, 'primed' | 'learnedShare'>) =>
  primed === null ? null : primed || (learnedShare ?? 0) > 0;

export const failedToResolve = ({ resolved }: Pick<PrimingFields, 'resolved'>): boolean =>
  resolved?.includes(false) ?? false;

function findMoment({ messages, priming, tests, sent }: PrimingTraffic): '<' | '=' | '>' | null {
  const first = priming[0]?.query;
  const [test] = tests;
  if (!first || !test?.query) return null;
  const before = (other: Message) => messages.indexOf(first) < messages.indexOf(other);
  if (before(test.query)) return '<';
  const work = sent.find(({ query }) => isAtOrUnder(query.name, test.name));
  return !work || before(work.query) ? '=' : '>';
}

const largest = (numbers: number[]) => (numbers.length > 0 ? numbers.reduce((a, b) => Math.max(a, b)) : null);

function measureProbes({ cell, probing, roots, alternative }: PrimingTraffic, visible: boolean) {
  const names = new Set<string | null>(cell.probes);
  const toRoot = probing.filter(({ response, destination }) => !response && roots.has(destination));
  const probes = toRoot.filter(({ name }) => names.has(name));
  const learned = probes.filter(({ destination }) => alternative.has(destination));
  const priming = toRoot.filter(({ name, type }) => name === '.' && type === 'NS');
  return {
    learnedShare: visible && probes.length > 0 ? learned.length / probes.length : null,
    laterPrimingQueries: probing.length > 0 ? priming.length : null,
  };
}

export function measurePriming(traffic: PrimingTraffic) {
  const { cell, messages, tests, toRoot, priming, roots, alternative } = traffic;
  const overTcp = messages.filter(
    ({ transport, response, source, destination }) =>
      transport === 'tcp' && roots.has(response ? source : destination),
  );
  const responses = priming.flatMap(({ response }) => response ?? []);
  const answers = tests.flatMap(({ resolved, response }) => (resolved && response) || []);
  const visible = cell.conditions.addresses === 'alternative' && alternative.size > 0;
  return {
    moment: findMoment(traffic),
    primed: visible ? toRoot.some(({ query }) => alternative.has(query.destination)) : null,
    resolved: tests.some(({ query }) => query) ? tests.map(({ resolved }) => resolved) : null,
    primingQueries: priming.length,
    addressQueries: traffic.forAddresses.length,
    rootDomainNsQueries: traffic.forZones.length,
    tcpSessions: unique(overTcp.map(({ connection }) => connection)).length,
    tcpBytes: sum(overTcp.map(({ size }) => size)),
    largestResponse: largest(responses.map(({ size }) => size)),
    largestUdpResponse: largest(
      responses.filter(({ transport }) => transport === 'udp').map(({ size }) => size),
    ),
    ednsSize: priming[0]?.query.edns?.size ?? null,
    glue: largest(responses.map(({ additional }) => additional.records)),
    validated: answers.length > 0 ? answers.every(({ flags }) => flags.ad) : null,
    primingOverTcp: priming.some(({ query }) => query.transport === 'tcp'),
    ...measureProbes(traffic, visible),
  };
}
