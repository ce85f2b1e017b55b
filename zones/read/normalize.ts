import { groupBy } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import { LdnsRefusal, ldns } from '../ldns.ts';
import { formatRecord, parseLdnsOutput, type ZoneRecord } from '../records.ts';
import type { Entry } from './entries.ts';

/** NSEC is the one type whose name ldns leaves in its letter case. */
const lowerNextName = (record: ZoneRecord): ZoneRecord =>
  record.type === 'NSEC'
    ? { ...record, data: record.data.replace(/^\S+/, (name) => name.toLowerCase()) }
    : record;

/** Has ldns write the records in its own form, since it is ldns that signs the zones. */
export async function normalizeRecords(lines: string, label: string): Promise<ZoneRecord[]> {
  const output = await ldns('read-zone', ['-c'], { input: Buffer.from(lines, 'latin1') }).catch((error) => {
    if (!(error instanceof LdnsRefusal)) throw error;
    throw new InputError(
      `${label} has a record that cannot be signed. ${error.message.replace(/ at .*/, '')}.`,
    );
  });
  return parseLdnsOutput(output).map(lowerNextName);
}

/** BIND gives an RRset the TTL of one of its records, by their order. Here each keeps the one that it states. */
export async function withStatedTtls(
  records: ZoneRecord[],
  entries: Entry[],
  label: string,
): Promise<ZoneRecord[]> {
  const withTtl = entries.filter(
    ({ owner, ttl, type = '' }) => owner?.endsWith('.') && ttl && !['RRSIG', 'SOA'].includes(type),
  );
  const rrsets = groupBy(withTtl, ({ owner, type }) => `${owner?.toLowerCase()} ${type}`);
  const mixed = [...rrsets.values()].filter((rrset) => rrset.some(({ ttl }) => ttl !== rrset[0]?.ttl)).flat();
  if (mixed.length === 0) return records;
  const lines = mixed.map(({ owner, ttl, type, words }) => {
    const data = words.slice(words.findIndex((word, at) => at > 0 && word.toUpperCase() === type) + 1);
    return `${owner} ${ttl} IN ${type} ${data.join(' ')}\n`;
  });
  const keyOf = (record: ZoneRecord) => formatRecord({ ...record, ttl: 0 });
  const known = new Set(records.map(keyOf));
  const stated = (await normalizeRecords(lines.join(''), label)).filter((record) => known.has(keyOf(record)));
  const restated = new Set(stated.map(keyOf));
  return [...records.filter((record) => !restated.has(keyOf(record))), ...stated];
}
