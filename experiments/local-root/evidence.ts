import { LabFailure, type Observation } from '../../analysis/analyzer.ts';
import type { Message } from '../../analysis/capture/message.ts';
import { detailsOf } from '../../analysis/expectations/asked.ts';
import type { CopyDetails } from '../../analysis/expectations/copies.ts';
import { type ObservedStep, observeSteps } from '../../analysis/expectations/observe.ts';
import { answerData } from '../../analysis/expectations/record-data.ts';
import { sum } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';

/** By the key tag that `experiment.yaml` gives their DS records. */
const SOURCES = ['nowhere', 'the root servers', 'the first copy', 'the second copy'] as const;

export type Source = (typeof SOURCES)[number];

/** What one run shows of one resolver. */
export interface Evidence {
  /** Where its answers came from: at the start, soon after the change, and at the end. */
  first: Source;
  soon: Source;
  late: Source;
  /** How long after the change the last two were asked for, in words. */
  after: Record<'soon' | 'late', string>;
  /** Of the workload's names that exist and that do not: how many there are, and how many it took to the root. */
  leaked: Record<'existing' | 'missing', { hits: number; runs: number }>;
  /** How many of the workload's queries got neither NOERROR nor NXDOMAIN. */
  failed: number;
  rootQueries: number;
  rootBytes: number;
  /** Those of one transfer or download of the first copy. */
  copyBytes: number;
  /** After the change, the copy host told it the new serial; it sent it the whole zone. */
  sawSerial: boolean;
  fetched: boolean;
  /** It sent a query for shop. to the address of the changed glue. */
  followedGlue: boolean;
}

function sourceOf({ asked: [exchange] }: ObservedStep): Source {
  const [data] = exchange?.response ? answerData(exchange.response, 'DS') : [];
  // The data is spelt as in RFC 3597, and begins with the key tag.
  return SOURCES[Number.parseInt(data?.split(' ')[2]?.slice(0, 4) ?? '', 16)] ?? 'nowhere';
}

function spellTime(seconds: number): string {
  if (seconds < 2 * 3600) return count(Math.floor(seconds / 60), 'minute');
  return seconds < 2 * 86_400
    ? count(Math.floor(seconds / 3600), 'hour')
    : count(Math.floor(seconds / 86_400), 'day');
}

const topLabel = ({ name }: Message) => `${name?.split('.').at(-2)}.`;

function readWorkload({ asked, toRoot }: ObservedStep) {
  const leaks = (exists: boolean) => {
    const tops = asked
      .filter(({ query }) => query.name?.startsWith('www.') === exists)
      .map(({ query }) => topLabel(query));
    const leaked = tops.filter((top) => toRoot.some(({ query }) => isAtOrUnder(query.name, top)));
    return { hits: leaked.length, runs: tops.length };
  };
  return {
    leaked: { existing: leaks(true), missing: leaks(false) },
    failed: asked.filter(({ response }) => response?.rcode !== 0 && response?.rcode !== 3).length,
    rootQueries: toRoot.length,
    rootBytes: sum(toRoot.map(({ query, response }) => query.size + (response?.size ?? 0))),
  };
}

export const copiesOf = (observation: Observation): CopyDetails =>
  detailsOf<{ copies: CopyDetails }>(observation, 'copies').copies;

export function gatherEvidence(observation: Observation): Evidence {
  const { cell, resolver, messages } = observation;
  const { addresses, serials, downloads } = copiesOf(observation);
  const steps = observeSteps(observation);
  const named = (name: string) => {
    const step = steps.find(({ variant }) => variant === name);
    if (!step) throw new LabFailure(`cell.json lacks the step "${name}"`);
    return step;
  };
  const serialIn = (message: Message) => Number(answerData(message, 'SOA')[0]?.split(' ')[2]);
  const given = messages.filter(({ source, response }) => response && addresses.includes(source));
  // A transfer may take several messages, and holds more than the SOA.
  const transfers = given.filter(({ transport, answer }) => transport === 'tcp' && answer.records > 1);
  const own = downloads.filter(({ client }) => resolver.addresses.includes(client));
  const [, first, second] = serials;
  const bytesOf = (wanted: number | undefined) => {
    const start = transfers.find((one) => serialIn(one) === wanted);
    const parts = given.filter(({ connection, id }) => connection === start?.connection && id === start.id);
    return own.find(({ serial }) => serial === wanted)?.bytes ?? sum(parts.map(({ size }) => size));
  };
  const sentAt = (name: string) => named(name).asked[0]?.query.time ?? 0;
  const after = (name: string) => spellTime(sentAt(name) - sentAt('workload'));
  const fetched = bytesOf(second) > 0;
  return {
    ...{ first: sourceOf(named('first')), soon: sourceOf(named('soon')), late: sourceOf(named('late')) },
    after: { soon: after('soon'), late: after('late') },
    ...readWorkload(named('workload')),
    copyBytes: bytesOf(first),
    sawSerial: fetched || given.some((one) => serialIn(one) === second),
    fetched,
    followedGlue: named('late').sent.some(
      ({ query }) => isAtOrUnder(query.name, 'shop.') && cell.addresses.helper.includes(query.destination),
    ),
  };
}
