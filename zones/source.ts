import { sha256 } from '../common/digest.ts';
import { topLevel } from '../common/dns-names.ts';
import { InputError } from '../common/input-error.ts';
import { formatRecords, type ZoneRecord } from './records.ts';
import { rootNames, type Scheme } from './scheme.ts';
import { readZoneFile, type Warn } from './zone-file.ts';

/** A source is the root zone that a scheme is applied to. */
export interface RootSource {
  /** The id is `compact`, or the serial and a short digest of the data. */
  id: string;
  /** The DNSSEC records are left out, but for the DS records of delegations. */
  records: ZoneRecord[];
  /** These are all records of the file, signatures included. The compact root has none. */
  whole?: ZoneRecord[];
}

const COMPACT: RootSource = {
  id: 'compact',
  records: [{ name: '.', ttl: 86400, type: 'SOA', data: '. hostmaster.example. 1 1800 900 604800 86400' }],
};

/** Records of these types belong to the keys that signed the source. */
const DROPPED = new Set(['RRSIG', 'NSEC', 'NSEC3', 'NSEC3PARAM', 'DNSKEY', 'CDS', 'CDNSKEY', 'ZONEMD']);

export async function loadRootSource(path: string | undefined, warn?: Warn): Promise<RootSource> {
  if (path === undefined) return COMPACT;
  const whole = await readZoneFile(path, warn);
  const records = whole.filter((record) => !DROPPED.has(record.type));
  const soa = records.find((record) => record.type === 'SOA');
  if (soa?.name !== '.') throw new InputError(`${path} is the zone ${soa?.name} and not a root zone.`);
  const digest = sha256(formatRecords(records));
  return { id: `${soa.data.split(' ')[2]}-${digest.slice(0, 8)}`, records, whole };
}

/** Refuses a scheme whose new top-level label is taken. `net.` is taken in every root, the compact one too. */
export function checkSchemeFits(scheme: Scheme, source: RootSource): void {
  if (scheme.parent !== '.') return;
  const delegated = new Set([
    'net.',
    ...source.records.filter(({ type }) => type === 'NS').map(({ name }) => name),
  ]);
  const taken = rootNames(scheme)
    .map(topLevel)
    .find((label) => delegated.has(label));
  if (!taken) return;
  throw new InputError(
    `Scheme "${scheme.id}": ${taken} is already delegated in the root zone in use (${source.id}). ` +
      `Choose another label, or a zone below it with "parent: ${taken}".`,
  );
}
