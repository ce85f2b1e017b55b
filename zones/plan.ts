import { absolute, isAtOrUnder } from '../common/dns-names.ts';
import { type AddressKind, CHECKS, HELPER_ADDRESSES, publishedAddresses } from './addresses.ts';
import type { Denial, ExtraZone, NewRecord, OtherHost, ZoneChanges, ZoneKey, ZoneKeys } from './changes.ts';
import type { KeySpec } from './keys.ts';
import { addressRecords, type ZoneRecord } from './records.ts';
import { forLetter, type Scheme, serverZones } from './scheme.ts';

/** A zone is served by letters, by the helper host, by the server of all TLDs, or by a host of an experiment. */
export type ServedBy = string[] | 'helper' | 'tlds' | OtherHost;

/** A plan is a zone before it has keys, delegations and signatures. */
export interface ZonePlan {
  origin: string;
  servedBy: ServedBy;
  records: ZoneRecord[];
  /** An unsigned zone has no keys. */
  keys: KeySpec[];
  denial: Denial;
  ds: boolean | 'wrong';
  /** These TTLs are for the records that are added later. */
  ttl: { dnskey: number; delegation: number; ds: number };
  /** The DS is of the first of these, if the zone has changed its keys without its parent. */
  dsKeys?: KeySpec[];
  /** The signatures over these records and over its delegations must fail. With no records, all but those over its keys must. */
  bogus?: ZoneRecord[];
  afterSigning?: ZoneRecord[];
}

const HELPER_NAME = 'ns.example.';
const HELPER_TTL = { soa: 900, records: 86400, delegation: 172800 };
const HELPER_KEYS = { algorithm: 'RSASHA256', kskBits: 2048, zskBits: 1280 } as const;

export const withTtl = (records: NewRecord[] | undefined, ttl: number): ZoneRecord[] =>
  (records ?? []).map((record) => ({
    name: absolute(record.name),
    ttl: record.ttl ?? ttl,
    type: record.type.toUpperCase(),
    data: record.data,
  }));

const USUAL_KEYS: ZoneKey[] = [
  { role: 'ksk', signs: true },
  { role: 'zsk', signs: true },
];

export function keySpecs(sizes: Pick<Scheme, 'algorithm' | 'kskBits' | 'zskBits'>, keys = USUAL_KEYS) {
  return keys.map((key): KeySpec => {
    const { role, algorithm = sizes.algorithm, bits = sizes[`${role}Bits`], signs = false } = key;
    return { ...key, algorithm, bits, signs };
  });
}

export const soaRecord = (
  name: string,
  primary: string | undefined,
  ttl: number,
  serial = 1,
): ZoneRecord => ({
  name,
  ttl,
  type: 'SOA',
  data: `${primary} hostmaster.example. ${serial} 1800 900 604800 ${ttl}`,
});

/** Gives the NS records of `origin` for these letters, and their addresses. */
export function letterRecords(
  origin: string,
  scheme: Pick<Scheme, 'names' | 'letters'>,
  kind: AddressKind,
  ttl: number,
  moved: ZoneChanges['addresses'] = {},
) {
  const names = new Set(scheme.letters.map((letter) => forLetter(scheme.names, letter)));
  return [
    ...[...names].map((data): ZoneRecord => ({ name: origin, ttl, type: 'NS', data })),
    ...scheme.letters.flatMap((letter) =>
      addressRecords(forLetter(scheme.names, letter), ttl, moved[letter] ?? publishedAddresses(letter, kind)),
    ),
  ];
}

/** Gives the root servers' addresses the TTLs that the scheme has for their types, if any. */
export function withAddressTtls(records: ZoneRecord[], { ttl }: Scheme): ZoneRecord[] {
  const own: Record<string, number | undefined> = { A: ttl.a, AAAA: ttl.aaaa };
  return records.map((record) => ({ ...record, ttl: own[record.type] ?? record.ttl }));
}

function planServerZone(origin: string, scheme: Scheme, kind: AddressKind, changes: ZoneChanges): ZonePlan {
  const letters = scheme.letters.filter((letter) => forLetter(scheme.zone, letter) === origin);
  const ttl = scheme.ttl['server-zone'];
  const records = letterRecords(origin, { names: scheme.names, letters }, kind, ttl, changes.addresses);
  return {
    origin,
    servedBy: letters,
    records: [
      soaRecord(origin, records[0]?.data, ttl, changes.serverZoneSerial),
      ...withAddressTtls(records, scheme),
    ],
    keys: scheme.signed ? keySpecs(scheme) : [],
    denial: 'nsec',
    ds: scheme.signed,
    ttl: { dnskey: ttl, delegation: ttl, ds: ttl },
  };
}

function keysOf({ signing, algorithm = HELPER_KEYS.algorithm, keys: generation }: ZoneKeys): KeySpec[] {
  const specs = signing === 'unsigned' ? [] : keySpecs({ ...HELPER_KEYS, algorithm });
  return specs.map((spec) => ({ ...spec, generation }));
}

/** Servers and the lab tell by the SOA that a zone is new. */
function raiseSerial(soa: ZoneRecord, by: number): ZoneRecord {
  const fields = soa.data.split(' ');
  return { ...soa, data: fields.with(2, String((Number(fields[2]) + by) >>> 0)).join(' ') };
}

function planExtraZone(zone: ExtraZone, { zoneChanges = 0 }: ZoneChanges): ZonePlan {
  const { signing = 'nsec', ttl = HELPER_TTL.records, servedBy } = zone;
  const origin = absolute(zone.origin);
  const nameServers = zone.nameServers?.map(absolute) ?? [servedBy ? `ns.${origin}` : HELPER_NAME];
  const own = withTtl(zone.records, ttl);
  const apex = nameServers.map((data) => ({ name: origin, ttl, type: 'NS', data }));
  return {
    origin,
    servedBy: servedBy ?? 'helper',
    records: [
      ...(own.some(({ type }) => type === 'SOA')
        ? []
        : [soaRecord(origin, nameServers[0], zone.ttl ?? HELPER_TTL.soa)]),
      ...apex,
      ...nameServers
        .filter((name) => isAtOrUnder(name, origin))
        .flatMap((name) => addressRecords(name, ttl, servedBy?.addresses ?? HELPER_ADDRESSES)),
      ...own,
    ].map((record) => (record.type === 'SOA' ? raiseSerial(record, zoneChanges) : record)),
    keys: keysOf(zone),
    dsKeys: zone.dsOf && keysOf(zone.dsOf),
    denial: signing === 'unsigned' || signing === 'bogus' ? 'nsec' : signing,
    ds: zone.ds ?? signing !== 'unsigned',
    ttl: { dnskey: ttl, delegation: zone.ttl ?? HELPER_TTL.delegation, ds: ttl },
    bogus: signing === 'bogus' ? [...own, ...(zone.nameServers ? apex : [])] : undefined,
    afterSigning: withTtl(zone.afterSigning, ttl),
  };
}

/** Plans every zone but the root. */
export function planZonesBelowRoot(scheme: Scheme, kind: AddressKind, changes: ZoneChanges): ZonePlan[] {
  const { parent } = scheme;
  const others: ExtraZone[] = [
    ...(parent === '.' ? [] : [{ origin: parent, nameServers: [`a.some-servers.${parent}`] }]),
    ...CHECKS.map(({ name, type, answer }) => ({ origin: name, records: [{ name, type, data: answer }] })),
    ...(changes.zones ?? []),
  ];
  const plans = [
    ...serverZones(scheme).map((origin) => planServerZone(origin, scheme, kind, changes)),
    ...others.map((zone) => planExtraZone(zone, changes)),
  ];
  return [...new Map(plans.map((plan) => [plan.origin, plan])).values()];
}
