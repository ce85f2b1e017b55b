import { isAtOrUnder, isUnder } from '../common/dns-names.ts';
import type { Key } from './keys.ts';
import type { ZonePlan } from './plan.ts';
import { isAddress, type ZoneRecord } from './records.ts';

export interface KeyedZone extends ZonePlan {
  keys: Key[];
  dsKeys?: Key[];
}

/** This DS record matches no key: it has digest type 2 with 32 zero bytes. */
const NO_SUCH_KEY = `0 8 2 ${'00'.repeat(32)}`;

function dsData({ ds, keys, dsKeys = keys }: KeyedZone): string[] {
  if (!ds) return [];
  const data = dsKeys[0]?.ds ?? NO_SUCH_KEY;
  return [ds === 'wrong' ? data.replace(/\S+$/, (digest) => '0'.repeat(digest.length)) : data];
}

function delegation(child: KeyedZone, { delegation: ttl, ds }: ZonePlan['ttl']): ZoneRecord[] {
  const ns = child.records.filter(({ name, type }) => name === child.origin && type === 'NS');
  const glue = child.records.filter(
    (record) =>
      isAddress(record) &&
      isAtOrUnder(record.name, child.origin) &&
      ns.some(({ data }) => data === record.name),
  );
  return [
    ...[...ns, ...glue].map((record) => ({ ...record, ttl })),
    ...dsData(child).map((data) => ({ name: child.origin, ttl: ds, type: 'DS', data })),
  ];
}

/** Gives a zone's own records, its keys, and the delegations to those of `all` that lie directly below it. */
export function completeRecords(zone: KeyedZone, all: KeyedZone[]): ZoneRecord[] {
  const below = all.filter(({ origin }) => isUnder(origin, zone.origin));
  const children = below.filter((child) => !below.some(({ origin }) => isUnder(child.origin, origin)));
  // The root has the root servers' addresses already, with a TTL of their own.
  const hasAddress = new Set(zone.records.filter(isAddress).map(({ name }) => name));
  return [
    ...zone.records,
    ...zone.keys
      .filter(({ published = true }) => published)
      .map(({ dnskey }) => ({
        name: zone.origin,
        ttl: zone.ttl.dnskey,
        type: 'DNSKEY',
        data: dnskey,
      })),
    ...children
      .flatMap((child) => delegation(child, zone.ttl))
      .filter((record) => !(isAddress(record) && hasAddress.has(record.name))),
  ];
}
