import { resolve } from 'node:path';
import { forFileName } from '../common/digest.ts';
import { isAtOrUnder } from '../common/dns-names.ts';
import type { AddressKind } from './addresses.ts';
import type { ZoneChanges } from './changes.ts';
import { completeRecords, type KeyedZone } from './delegate.ts';
import { loadKeys } from './keys.ts';
import { paddingSignatures, realKeys } from './padding.ts';
import { letterRecords, planZonesBelowRoot, type ServedBy } from './plan.ts';
import { coveredType, formatRecords, parseLdnsOutput, type ZoneRecord } from './records.ts';
import { editRoot, planRoot } from './root.ts';
import type { Scheme } from './scheme.ts';
import { signZone, type Validity } from './sign.ts';
import { checkSchemeFits, type RootSource } from './source.ts';
import { addTlds, type Tlds } from './tlds.ts';

export interface ZoneOptions {
  scheme: Scheme;
  /** These are the root addresses in the zones. Hints always have the real ones. */
  addresses: AddressKind;
  source: RootSource;
  /** `future` signatures become valid only years from now. */
  validity: Validity;
  /** This folder holds keys and signed zones. */
  cacheDir: string;
  changes?: ZoneChanges;
}

export interface Zone {
  origin: string;
  fileName: string;
  text: string;
  servedBy: ServedBy;
}

export interface ZoneSet {
  /** The root comes first. */
  zones: Zone[];
  hints: string;
  /** These are the records of the root's KSK, as one zone-file line each. */
  trustAnchor: { ds: string; dnskey: string };
  /** Each of the root's keys has the same two lines, but only a KSK has a DS. */
  rootKeys: ZoneSet['trustAnchor'][];
  /** These zones stay as they are when the root changes. */
  tlds?: Tlds;
}

const HINTS_TTL = 3600000;

/** A top-level domain may be called `root` too. */
const FILE_NAMES: Record<string, string> = { '.': 'root.zone', 'root.': 'root_.zone' };

/** Changes one bit in the middle of each signature over `records` or, if there are none, over all but the keys. */
function corruptSignatures(text: string, records?: ZoneRecord[]): string {
  const isSpoilt = (signature: ZoneRecord) =>
    records?.some(({ name, type }) => name === signature.name && type === coveredType(signature)) ??
    coveredType(signature) !== 'DNSKEY';
  const flipBit = (base64: string) => {
    const bytes = Buffer.from(base64, 'base64');
    const middle = bytes.length >> 1;
    bytes.writeUInt8(bytes.readUInt8(middle) ^ 1, middle);
    return bytes.toString('base64');
  };
  return formatRecords(
    parseLdnsOutput(text).map((record) =>
      record.type === 'RRSIG' && isSpoilt(record)
        ? { ...record, data: record.data.replace(/\S+$/, flipBit) }
        : record,
    ),
  );
}

/** Gives the sets by which a zone proves that each of its children is signed or unsigned. */
const delegationProofs = (origin: string, records: ZoneRecord[]): ZoneRecord[] =>
  records
    .filter(({ name, type }) => type === 'NS' && name !== origin)
    .flatMap((record) => ['DS', 'NSEC'].map((type) => ({ ...record, type })));

/** ldns sets the opt-out flag, but gives an NSEC3 record to every delegation that it sees. So it must not see these. */
function optedOut({ origin, denial }: KeyedZone, records: ZoneRecord[]): Set<ZoneRecord> {
  if (denial !== 'nsec3-opt-out') return new Set();
  const owners = (wanted: string) => records.filter(({ type }) => type === wanted).map(({ name }) => name);
  const secure = new Set([origin, ...owners('DS')]);
  const cuts = [...new Set(owners('NS'))].filter((name) => !secure.has(name));
  return new Set(records.filter(({ name }) => cuts.some((cut) => isAtOrUnder(name, cut))));
}

async function render(zone: KeyedZone, records: ZoneRecord[], options: ZoneOptions): Promise<Zone> {
  const { origin, servedBy } = zone;
  const late = optedOut(zone, records);
  let text = formatRecords(records.filter((record) => !late.has(record)));
  if (zone.keys.length > 0) text = await signZone({ ...zone, text, keys: realKeys(zone.keys) }, options);
  text += paddingSignatures(text, zone.keys);
  const spoilt = zone.bogus?.length ? [...zone.bogus, ...delegationProofs(origin, records)] : undefined;
  if (zone.bogus) text = corruptSignatures(text, spoilt);
  text += formatRecords([...late, ...(zone.afterSigning ?? [])]);
  return { origin, fileName: FILE_NAMES[origin] ?? `${forFileName(origin)}zone`, text, servedBy };
}

/** Builds every zone that a scheme needs, signed, with hints and the trust anchor. */
export async function buildZones(options: ZoneOptions): Promise<ZoneSet> {
  const { scheme, addresses, changes = {} } = options;
  const cacheDir = resolve(options.cacheDir);
  checkSchemeFits(scheme, options.source);

  const own = planZonesBelowRoot(scheme, addresses, changes);
  const { source, below, tlds } = changes.tlds
    ? await addTlds(options.source, scheme, own, { cacheDir, signedAt: changes.signedAt })
    : { source: options.source, below: own, tlds: undefined };
  const keyed = await Promise.all(
    [planRoot(scheme, addresses, source, below, changes), ...below].map(async (plan) => ({
      ...plan,
      keys: await loadKeys(plan.origin, plan.keys, cacheDir),
      dsKeys: plan.dsKeys && (await loadKeys(plan.origin, plan.dsKeys, cacheDir)),
    })),
  );
  const zones = await Promise.all(
    keyed.map((zone) => {
      const records = completeRecords(zone, keyed);
      const edited = zone.origin === '.' ? editRoot(records, changes, scheme.ttl.delegation) : records;
      return render(zone, edited, { ...options, cacheDir });
    }),
  );
  const rootKeys = (keyed[0]?.keys ?? []).map(({ ds, dnskey }) => ({
    ds: `. IN DS ${ds}`,
    dnskey: `. IN DNSKEY ${dnskey}`,
  }));
  return {
    zones,
    hints: formatRecords(letterRecords('.', scheme, 'real', HINTS_TTL)),
    trustAnchor: rootKeys[0] as ZoneSet['trustAnchor'],
    rootKeys,
    tlds,
  };
}
