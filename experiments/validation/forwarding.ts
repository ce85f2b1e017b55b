import { LabFailure, type Observation } from '../../analysis/analyzer.ts';
import { type Asked, sentFrom } from '../../analysis/expectations/asked.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';

export interface ForwarderDetails {
  /** Each resolver has its forwarder's label in `addresses.others`. This is empty if the resolvers ask name servers. */
  forwarders: Record<string, string>;
}

interface UpstreamQueries {
  /** The resolver under test sent these. */
  own: Exchange[];
  /** Name servers saw these: the same queries, or those of its forwarder. */
  atServers: Exchange[];
  forwarded: boolean;
}

/** Finds the queries for the experiment's own names, before and after any forwarder. */
export function upstreamQueries(
  { cell, resolver, messages, capture }: Observation,
  { forwarders }: ForwarderDetails,
  isOurs: (name: string | null) => boolean,
): UpstreamQueries {
  const ours = (exchanges: Exchange[]) => exchanges.filter(({ query }) => isOurs(query.name));
  const own = ours(sentFrom(resolver.addresses, messages));
  const label = forwarders[resolver.id];
  if (label === undefined) return { own, atServers: own, forwarded: false };

  const forwarder = cell.addresses.others?.[label] ?? [];
  const direct = own.find(({ query }) => !forwarder.includes(query.destination));
  if (direct)
    throw new LabFailure(`the resolver asked ${direct.query.destination} itself, not its forwarder`);
  // The gateway's relay is one of the forwarder's addresses, so the resolver's queries show again between those.
  const sent = ours(sentFrom(forwarder, capture.messages));
  const atServers = sent.filter(({ query }) => !forwarder.includes(query.destination));
  if (own.length > 0 && atServers.length === 0) throw new LabFailure('the forwarder passed no query on');
  return { own, atServers, forwarded: true };
}

/** The result is null unless the good names resolve, since a SERVFAIL proves nothing from a resolver that always fails. */
export function refusesBogus(good: Asked[], bogus: Asked): boolean | null {
  if (!good.every(({ right }) => right)) return null;
  if (bogus.right) return false;
  return bogus.rcode === 'SERVFAIL' ? true : null;
}
