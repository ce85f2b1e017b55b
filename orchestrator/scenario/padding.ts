import { groupsOf } from '../../common/collections.ts';
import type { NewRecord } from '../../zones/changes.ts';
import { isAddress, type ZoneRecord } from '../../zones/records.ts';
import type { Location } from '../definition/location.ts';

const HEADER = 12;
const OPT = 11;
/** A record's compressed owner, type, class, TTL and length take this many bytes. */
const RECORD = 12;
const ECDSA_P256_SIGNATURE = 64;
const RSA_2048_SIGNATURE = 256;

const MOST_ANSWERS = 100;

const wireLength = (name: string) => name.length + 1;

/**
 * Gives signatures that bring the answer with these addresses to `size` bytes, or nothing if there is no room.
 * A server cannot leave them out, and a validator passes over them: the zone has no key of their algorithm.
 */
export function paddingSignatures(rrset: [ZoneRecord, ...ZoneRecord[]], zone: string, size: number) {
  const [{ name, type, ttl }] = rrset;
  const overhead = RECORD + 18 + wireLength(zone);
  const addresses = rrset.length * (RECORD + (type === 'A' ? 4 : 16));
  const room = size - (HEADER + wireLength(name) + 4 + addresses + overhead + ECDSA_P256_SIGNATURE + OPT);
  const count = Math.ceil(room / (overhead + RSA_2048_SIGNATURE));
  if (room <= overhead * Math.max(count, 1) + count) return undefined;
  const labels = name.split('.').length - 1;
  return Array.from({ length: count }, (_, index): NewRecord => {
    const share = Math.floor((room + index) / count);
    const signature = Buffer.alloc(share - overhead, index + 1).toString('base64');
    const data = `${type} 8 ${labels} ${ttl} 20600101000000 20200101000000 ${index + 1} ${zone} ${signature}`;
    return { name, ttl, type: 'RRSIG', data };
  });
}

/** Gives the records that pad each A and AAAA answer of a zone to `size` bytes. */
export function padAnswers(
  records: ZoneRecord[],
  zone: string,
  size: number,
  location: Location,
): NewRecord[] {
  const rrsets = groupsOf(records.filter(isAddress), ({ name, type }) => [name, type]);
  if (rrsets.length === 0 || rrsets.length > MOST_ANSWERS)
    return location.addError(`"pad" needs from 1 to ${MOST_ANSWERS} sets of A or AAAA records.`) ?? [];
  return rrsets.flatMap((rrset) => {
    const [{ name, type }] = rrset;
    // The size of a wildcard's answer depends on the question.
    if (!/^[\w.-]+$/.test(name)) return location.addError(`"pad" takes plain names, and not ${name}`) ?? [];
    const signatures = paddingSignatures(rrset, zone, size);
    if (!signatures)
      location.addError(`The answer for ${name} ${type} is too large to pad to ${size} bytes.`);
    return signatures ?? [];
  });
}
