import { readIpv4, readIpv6 } from './address.ts';
import { u16, u32 } from './bytes.ts';
import { OPT, RECORD_FIELDS, walkRecords } from './dns.ts';
import type { Message } from './message.ts';
import { readName, skipName } from './name.ts';
import { typeName } from './types.ts';

export interface DnsRecord {
  /** The name is in lower case, with its final dot. */
  name: string;
  type: string;
  ttl: number;
  /** The data is an address, a name, the type that an RRSIG covers, or an SOA's serial. Other types have none. */
  data: string;
}

export type Records = Record<'answer' | 'authority' | 'additional', DnsRecord[]>;

/** Each gets the message up to the end of the record, and where the record's data starts. */
const DATA: Record<string, (wire: Buffer, at: number) => string | null> = {
  A: (wire, at) => (wire.length - at === 4 ? readIpv4(wire, at) : null),
  AAAA: (wire, at) => (wire.length - at === 16 ? readIpv6(wire, at) : null),
  NS: readName,
  CNAME: readName,
  DNAME: readName,
  RRSIG: (wire, at) => (wire.length - at >= 2 ? typeName(u16(wire, at)) : null),
  SOA: (wire, at) => {
    const mailbox = skipName(wire, at);
    const serial = mailbox < 0 ? -1 : skipName(wire, mailbox);
    return serial >= 0 && serial + 4 <= wire.length ? String(u32(wire, serial)) : null;
  },
};

/** Reads the records of a message, OPT aside, as far as they can be read. Never throws. */
export function readRecords({ wire }: Pick<Message, 'wire'>): Records {
  const records: Records = { answer: [], authority: [], additional: [] };
  const sections = Object.values(records);
  walkRecords(wire, (section, at, fields) => {
    const name = readName(wire, at);
    if (name === null || u16(wire, fields) === OPT) return;
    const type = typeName(u16(wire, fields));
    const start = fields + RECORD_FIELDS;
    const data = DATA[type]?.(wire.subarray(0, start + u16(wire, fields + 8)), start) ?? '';
    sections[section]?.push({ name, type, ttl: u32(wire, fields + 4), data });
  });
  return records;
}
