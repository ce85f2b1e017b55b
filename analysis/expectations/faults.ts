// A pass says little about a fault that the resolver never met. So each row counts the queries that met each fault.

import { hostNumber } from '../../common/address-pair.ts';
import { groupBy, groupsOf, increment, uniqueBy } from '../../common/collections.ts';
import type { Subject } from '../analyzer.ts';
import { cutShort } from '../report/notes.ts';
import type { Run } from '../results/row.ts';
import { spellRange } from '../summary/wording.ts';
import { type FaultRecord, NOBODY } from './details.ts';
import { fileDetails } from './observe.ts';
import type { ObservedTick } from './traffic.ts';

const IP_UDP_HEADER_BYTES = { 4: 28, 6: 48 };
const MOST_NAMED = 3;
const MOST_RULES = 6;

function countMet({ addresses, only }: FaultRecord, { sent, connections }: ObservedTick): number {
  const isAffected = ({ destination }: { destination: string }) => addresses.includes(destination);
  const queries = sent.filter(({ query }) => isAffected(query));
  const { tcp = true, mtu } = only ?? {};
  const tooLarge = ({ response }: (typeof sent)[number]) =>
    mtu && (!response || response.size + IP_UDP_HEADER_BYTES[response.ip] > mtu);
  // A connection that never opens carries no query, so its attempts count.
  const attempts =
    tcp && !queries.some(({ query }) => query.transport === 'tcp') ? connections.filter(isAffected) : [];
  const met = queries.filter((one) => !only || (tcp && one.query.transport === 'tcp') || tooLarge(one));
  return met.length + attempts.length;
}

/** Follows a resolver's ticks. `until` gives how many queries each fault and rule had met when a step ended. */
export function followFaults({ cell, resolver }: Subject) {
  const { steps, forwarders = {} } = fileDetails(cell);
  const [forwarder] = cell.addresses.others?.[forwarders[resolver.id] ?? ''] ?? [];
  const client = hostNumber(forwarder ?? resolver.addresses[0] ?? '');
  // Ticks do not hold what a forwarder sends, so only the proxy can count that.
  const faults = steps.map(({ faults = [] }) =>
    (forwarder ? [] : uniqueBy(faults, ({ text }) => text)).map((fault) => ({ ...fault, met: 0 })),
  );
  return {
    add(tick: ObservedTick): void {
      for (const fault of faults[tick.step] ?? []) fault.met += countMet(fault, tick);
    },
    until(index: number): Record<string, number> | null {
      const counts: Record<string, number> = {};
      for (const { text, met } of faults.slice(0, index + 1).flat()) increment(counts, text, met);
      for (const [text, byClient] of Object.entries(steps[index]?.ruleCounts ?? {}))
        if (text !== NOBODY) counts[text] = byClient[client] ?? 0;
      return Object.keys(counts).length > 0 ? counts : null;
    },
  };
}

/** Names the faults and rules that have met no query, if there are any. */
export function describeUnmet(counts: unknown): string | undefined {
  const unmet = Object.entries(counts ?? {}).flatMap(([text, met]) => (met === 0 ? text : []));
  const more = unmet.length > MOST_NAMED ? ` and ${unmet.length - MOST_NAMED} more` : '';
  return unmet.length > 0 ? `${unmet.slice(0, MOST_NAMED).join(', ')}${more} met no query` : undefined;
}

/** Says how many of a resolver's queries each rule of `misbehave` had met by its last row. */
export function describeRules(runs: Run[]): string[] {
  const totals = groupsOf(runs, ({ cell, resolver }) => [cell.id, resolver.id]).flatMap((own) =>
    Object.entries(own.findLast(({ row }) => row.faultQueries)?.row.faultQueries ?? {}),
  );
  const rules = groupBy(
    totals.filter(([text]) => text.startsWith('rule ')),
    ([text]) => text,
  );
  const counts = [...rules].map(
    ([text, own]) => `${spellRange(own.map(([, met]) => Number(met)))} for ${text}`,
  );
  return counts.length > 0
    ? [`Queries of each resolver that met a rule: ${cutShort(counts, MOST_RULES).join('; ')}.`]
    : [];
}
