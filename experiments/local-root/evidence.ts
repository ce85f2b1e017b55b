import { LabFailure, type Observation } from '../../analysis/analyzer.ts';
import type { Message } from '../../analysis/capture/message.ts';
import { detailsOf } from '../../analysis/expectations/asked.ts';
import type { CopyDetails } from '../../analysis/expectations/details.ts';
import { type ObservedStep, observeSteps } from '../../analysis/expectations/observe.ts';
import { answerData } from '../../analysis/expectations/record-data.ts';
import { isFailed } from '../../analysis/timeline/outcome.ts';
import { sum } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { isAtOrUnder, topLevel } from '../../common/dns-names.ts';

/** A source's index is the key tag that `experiment.yaml` gives its DS records. */
const SOURCES = ['nowhere', 'the root servers', 'the first copy', 'the second copy'] as const;

type Source = (typeof SOURCES)[number];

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

function readWorkload({ asked, toRoot }: ObservedStep) {
  const leaks = (exists: boolean) => {
    const tops = asked
      .filter(({ query }) => query.name?.startsWith('www.') === exists)
      .map(({ query }) => topLevel(query.name ?? ''));
    const leaked = tops.filter((top) => toRoot.some(({ query }) => isAtOrUnder(query.name, top)));
    return { hits: leaked.length, runs: tops.length };
  };
  return {
    /** Of the names that exist and of those that do not, it took these shares to the root. */
    leaked: { existing: leaks(true), missing: leaks(false) },
    failed: asked.filter(isFailed).length,
    rootQueries: toRoot.length,
    rootBytes: sum(toRoot.map(({ query, response }) => query.size + (response?.size ?? 0))),
  };
}

export const copiesOf = (observation: Observation): CopyDetails =>
  detailsOf<{ copies: CopyDetails }>(observation, 'copies').copies;

export type Evidence = ReturnType<typeof gatherEvidence>;

/** Gathers what one run shows of one resolver. */
export function gatherEvidence(observation: Observation) {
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
    /** Its answers came from these sources at the start, soon after the change, and at the end. */
    first: sourceOf(named('first')),
    soon: sourceOf(named('soon')),
    late: sourceOf(named('late')),
    /** The last two were asked for this long after the change. */
    after: { soon: after('soon'), late: after('late') },
    ...readWorkload(named('workload')),
    copyBytes: bytesOf(first),
    /** After the change, the copy host told it the new serial, or sent it the whole zone. */
    sawSerial: fetched || given.some((one) => serialIn(one) === second),
    fetched,
    /** It sent a query for shop. to the address of the changed glue. */
    followedGlue: named('late').sent.some(
      ({ query }) => isAtOrUnder(query.name, 'shop.') && cell.addresses.helper.includes(query.destination),
    ),
  };
}
