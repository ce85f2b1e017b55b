// A root zone that someone else has signed is served as it is.

import { sha256 } from '../common/digest.ts';
import { isUnder } from '../common/dns-names.ts';
import { InputError } from '../common/input-error.ts';
import { LETTERS } from './addresses.ts';
import type { ZoneSet } from './build.ts';
import { LdnsRefusal, ldns } from './ldns.ts';
import { formatRecords, isAddress, type ZoneRecord } from './records.ts';
import type { RootSource } from './source.ts';

export interface Signature {
  /** This names the set that it covers, such as `com. DS`. */
  covers: string;
  tag: number;
  /** These are seconds since 1970. */
  inception: number;
  expiration: number;
}

export interface SignedRoot {
  /** This is its serial and a short digest of all its records. */
  id: string;
  serial: number;
  records: ZoneRecord[];
  signatures: Signature[];
}

const SERVER_ZONE = { origin: 'root-servers.net.', ttl: 3_600_000 };

const readTime = (stamp = '') =>
  Date.parse(stamp.replace(/(....)(..)(..)(..)(..)(..)/, '$1-$2-$3T$4:$5:$6Z')) / 1000;

/** Refuses a zone that has no keys or no signatures. `label` names it in the error. */
export function asSignedRoot({ whole: records = [] }: RootSource, label: string): SignedRoot {
  const has = (wanted: string) => records.some(({ name, type }) => name === '.' && type === wanted);
  const lacking = ['DNSKEY', 'RRSIG'].filter((type) => !has(type));
  if (lacking.length > 0)
    throw new InputError(
      `${label} is not signed: the root has no ${lacking.join(' and no ')} records in it.`,
    );
  const signatures = records.flatMap(({ name, type, data }): Signature[] => {
    const [covered, , , , expiration, inception, tag] = type === 'RRSIG' ? data.split(' ') : [];
    const times = { inception: readTime(inception), expiration: readTime(expiration) };
    return covered ? [{ covers: `${name} ${covered}`, tag: Number(tag), ...times }] : [];
  });
  const serial = Number(records.find(({ type }) => type === 'SOA')?.data.split(' ')[2]);
  return { id: `${serial}-${sha256(formatRecords(records)).slice(0, 8)}`, serial, records, signatures };
}

/** Gives the time an hour after the zone's newest signature begins. */
export const usualTime = ({ signatures }: SignedRoot): number =>
  signatures.reduce((newest, { inception }) => Math.max(newest, inception), 0) + 3600;

export const keysOf = ({ records }: SignedRoot): string[] =>
  records.flatMap(({ name, type, data }) => (name === '.' && type === 'DNSKEY' ? data : []));

/** The real root servers also serve the unsigned zone of their own names, so the lab makes that from the glue. */
export function zonesOfSignedRoot({ records }: SignedRoot): ZoneSet {
  const { origin, ttl } = SERVER_ZONE;
  const servers = records.filter(({ name, type }) => name === '.' && type === 'NS');
  const glue = records.filter((one) => isAddress(one) && servers.some(({ data }) => data === one.name));
  const soa = records.filter(({ type }) => type === 'SOA');
  const own = glue.filter(({ name }) => isUnder(name, origin));
  const apex = [
    ...soa,
    ...servers.filter(({ data }) => !isUnder(data, origin) || own.some(({ name }) => name === data)),
  ];
  const text = formatRecords(
    [...apex.map((one) => ({ ...one, name: origin })), ...own].map((one) => ({ ...one, ttl })),
  );
  return {
    zones: [
      {
        origin: '.',
        fileName: 'root.zone',
        servedBy: LETTERS,
        text: formatRecords([...soa, ...records.filter(({ type }) => type !== 'SOA')]),
      },
      ...(own.length > 0 ? [{ origin, fileName: `${origin}zone`, servedBy: LETTERS, text }] : []),
    ],
    hints: formatRecords([...servers, ...glue].map((one) => ({ ...one, ttl }))),
    // Resolvers get their anchors from the definition.
    trustAnchor: { ds: '', dnskey: '' },
    rootKeys: [],
  };
}

/** Has ldns check the zone's digest (RFC 8976). It checks no signature for this. */
export async function checkZonemd({
  records,
}: SignedRoot): Promise<'absent' | 'verifies' | 'differs' | 'unknown'> {
  const digests = records.filter(({ name, type }) => name === '.' && type === 'ZONEMD');
  if (digests.length === 0) return 'absent';
  // The simple scheme with SHA-384 or SHA-512 is all that is assigned.
  if (!digests.some(({ data }) => /^\d+ 1 [12] /.test(data))) return 'unknown';
  const input = Buffer.from(formatRecords(records), 'latin1');
  // The tool also fails on signatures, which do not matter here. Only its most verbose output tells of a match.
  const said = await ldns('verify-zone', ['-a', '-Z', '-V', '5'], { input }).catch((error) => {
    if (error instanceof LdnsRefusal) return `${error.cause}${error.message}`;
    throw error;
  });
  if (said.includes('Zone digest matched')) return 'verifies';
  return said.includes('Could not validate zone digest') ? 'differs' : 'unknown';
}
