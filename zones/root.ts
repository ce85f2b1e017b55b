import type { AddressKind } from './addresses.ts';
import type { ZoneChanges } from './changes.ts';
import { absolute, isAtOrUnder } from './names.ts';
import { keySpecs, letterRecords, withTtl, type ZonePlan } from './plan.ts';
import { isAddress, type ZoneRecord } from './records.ts';
import { rootNames, type Scheme } from './scheme.ts';
import type { RootSource } from './source.ts';

function rootSoa(source: RootSource, scheme: Scheme, { serial, timers }: ZoneChanges): ZoneRecord {
  const [, mailbox, ...was] = source.records.find(({ type }) => type === 'SOA')?.data.split(' ') ?? [];
  const numbers = [serial, timers?.refresh, timers?.retry, timers?.expire].map(
    (value, index) => value ?? was[index],
  );
  const ttl = scheme.ttl.soa;
  return { name: '.', ttl, type: 'SOA', data: [rootNames(scheme)[0], mailbox, ...numbers, ttl].join(' ') };
}

/** The source without its own root servers, the delegations that the lab takes over, and glue that only they used. */
function inherited(source: RootSource, takenOver: Set<string>, newNames: Set<string>): ZoneRecord[] {
  const goes = ({ name, type }: ZoneRecord) => takenOver.has(name) && ['SOA', 'NS', 'DS'].includes(type);
  const kept = source.records.filter((record) => !goes(record));
  const targets = (records: ZoneRecord[]) =>
    new Set(records.filter(({ type }) => type === 'NS').map(({ data }) => data));
  const [before, after] = [targets(source.records), targets(kept)];
  const isStale = (name: string) => newNames.has(name) || (before.has(name) && !after.has(name));
  return kept.filter((record) => !(isAddress(record) && isStale(record.name)));
}

export function planRoot(
  scheme: Scheme,
  kind: AddressKind,
  source: RootSource,
  below: ZonePlan[],
  changes: ZoneChanges,
): ZonePlan {
  const takenOver = new Set(['.', ...below.map(({ origin }) => origin)]);
  return {
    origin: '.',
    servedBy: scheme.letters,
    records: [
      rootSoa(source, scheme, changes),
      ...letterRecords('.', scheme, kind, scheme.ttl.ns),
      ...inherited(source, takenOver, new Set(rootNames(scheme))),
    ],
    keys: keySpecs(scheme, changes.extraKeys),
    denial: 'nsec',
    ds: true,
    ttl: scheme.ttl,
  };
}

/** Applies `remove` and `records`, last of all, so that they can change the lab's own delegations too. */
export function editRoot(records: ZoneRecord[], changes: ZoneChanges, ttl: number): ZoneRecord[] {
  const added = withTtl(changes.records, ttl);
  const replaced = new Set(added.map(({ name, type }) => `${name} ${type}`));
  const removed = (changes.remove ?? []).map(absolute);
  const stays = ({ name, type }: ZoneRecord) =>
    !replaced.has(`${name} ${type}`) && !removed.some((top) => isAtOrUnder(name, top));
  return [...records.filter(stays), ...added];
}
