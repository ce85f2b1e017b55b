import { isAtOrUnder } from '../common/dns-names.ts';
import type { AddressKind } from './addresses.ts';
import type { RootEdit, ZoneChanges } from './changes.ts';
import { keySpecs, letterRecords, withAddressTtls, withTtl, type ZonePlan } from './plan.ts';
import { isAddress, type ZoneRecord } from './records.ts';
import { rootNames, type Scheme } from './scheme.ts';
import type { RootSource } from './source.ts';

function rootSoa(source: RootSource, scheme: Scheme, { serial }: ZoneChanges): ZoneRecord {
  const [, mailbox, ownSerial, ...timers] =
    source.records.find(({ type }) => type === 'SOA')?.data.split(' ') ?? [];
  const ttl = scheme.ttl.soa;
  const data = [rootNames(scheme)[0], mailbox, serial ?? ownSerial, ...timers.slice(0, 3), ttl].join(' ');
  return { name: '.', ttl, type: 'SOA', data };
}

/** Drops the source's own root servers, the delegations that the lab takes over, and glue that only they used. */
function inherited(source: RootSource, takenOver: Set<string>, newNames: Set<string>): ZoneRecord[] {
  const isRemoved = ({ name, type }: ZoneRecord) => takenOver.has(name) && ['SOA', 'NS', 'DS'].includes(type);
  const kept = source.records.filter((record) => !isRemoved(record));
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
      ...withAddressTtls(letterRecords('.', scheme, kind, scheme.ttl.ns, changes.addresses), scheme),
      ...inherited(source, takenOver, new Set(rootNames(scheme))),
    ],
    keys: keySpecs(scheme, changes.rootKeys),
    denial: 'nsec',
    ds: true,
    ttl: scheme.ttl,
  };
}

/** An SOA takes the place of the root's, but for its serial, by which servers tell that a zone is new. */
function applyEdit(records: ZoneRecord[], { remove, add }: RootEdit): ZoneRecord[] {
  const rrset = ({ name, type }: ZoneRecord) => `${name} ${type}`;
  const whole = (record: ZoneRecord) => (record.type === 'SOA' ? 'SOA' : `${rrset(record)} ${record.data}`);
  const [ttls, added] = [new Map(add.map((one) => [rrset(one), one.ttl])), new Set(add.map(whole))];
  const isRemoved = (record: ZoneRecord) =>
    added.has(whole(record)) ||
    remove.some(({ name, type }) =>
      type ? rrset(record) === `${name} ${type}` : isAtOrUnder(record.name, name),
    );
  const serial = records.find(({ type }) => type === 'SOA')?.data.split(' ')[2] ?? '1';
  return [
    ...records
      .filter((one) => !isRemoved(one))
      .map((one) => ({ ...one, ttl: ttls.get(rrset(one)) ?? one.ttl })),
    ...add.map((one) =>
      one.type === 'SOA' ? { ...one, data: one.data.split(' ').with(2, serial).join(' ') } : one,
    ),
  ];
}

/** Applies `records` and `edits`, last of all, so that they can change the lab's own delegations too. */
export function editRoot(records: ZoneRecord[], changes: ZoneChanges, ttl: number): ZoneRecord[] {
  const added = withTtl(changes.records, ttl);
  const replaced = new Set(added.map(({ name, type }) => `${name} ${type}`));
  const stays = ({ name, type }: ZoneRecord) => !replaced.has(`${name} ${type}`);
  return (changes.edits ?? []).reduce(applyEdit, [...records.filter(stays), ...added]);
}
