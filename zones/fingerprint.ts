import { createHash } from 'node:crypto';
import { coveredType, formatRecord, formatRecords, type ZoneRecord } from './records.ts';

/** What a signer derives from the rest. Keys are data: a cache that holds old ones is out of date. */
const FROM_SIGNING = new Set(['RRSIG', 'NSEC', 'NSEC3', 'ZONEMD']);

const withoutSoa = (records: ZoneRecord[]) => records.filter((record) => coveredType(record) !== 'SOA');

/**
 * The digest of the root data cache draft: MD5 of a zone without its SOA and that record's signature.
 * It takes records as `parseZone` gives them, in one order and letter case.
 */
export const fingerprint = (records: ZoneRecord[]): string =>
  createHash('md5')
    .update(formatRecords(withoutSoa(records)))
    .digest('hex');

export interface ZoneDifference {
  differsIn: 'nothing' | 'soa' | 'signatures' | 'data';
  /** Only one of the zones has these records of that kind. */
  removed: ZoneRecord[];
  added: ZoneRecord[];
}

function onlyIn(these: ZoneRecord[], those: ZoneRecord[]): ZoneRecord[] {
  const lines = new Set(those.map(formatRecord));
  return these.filter((record) => !lines.has(formatRecord(record)));
}

/** Finds the most important way in which two zones differ. */
export function compareZones(before: ZoneRecord[], after: ZoneRecord[]): ZoneDifference {
  const [gone, come] = [onlyIn(before, after), onlyIn(after, before)];
  const kindOf = (record: ZoneRecord) => {
    if (coveredType(record) === 'SOA') return 'soa';
    return FROM_SIGNING.has(record.type) ? 'signatures' : 'data';
  };
  for (const differsIn of ['data', 'signatures', 'soa'] as const) {
    const ofKind = (records: ZoneRecord[]) => records.filter((record) => kindOf(record) === differsIn);
    const [removed, added] = [ofKind(gone), ofKind(come)];
    if (removed.length + added.length > 0) return { differsIn, removed, added };
  }
  return { differsIn: 'nothing', removed: [], added: [] };
}
