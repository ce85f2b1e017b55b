import { u8, u16 } from './bytes.ts';
import type { Packet } from './ip.ts';
import type { Message, SectionCount } from './message.ts';
import { readName, skipName } from './name.ts';
import { typeName } from './types.ts';

export const DNS_HEADER = 12;
/** A record's type, class, TTL and data length take this many bytes. */
export const RECORD_FIELDS = 10;
export const OPT = 41;
const RRSIG = 46;
const COOKIE = 10;

/** An envelope holds the packet and the ports that carried a message. */
export interface Envelope {
  packet: Packet;
  sourcePort: number;
  destinationPort: number;
  connection: number | null;
}

/**
 * Calls `visit` for each whole record, with its section (0 is the answer), where it starts and
 * where its fields start. Returns where the last record ends, or -1 if the bytes break off before.
 */
export function walkRecords(
  wire: Buffer,
  visit?: (section: number, at: number, fields: number) => void,
): number {
  let at = DNS_HEADER;
  for (let left = u16(wire, 4); left > 0; left--) {
    const fields = skipName(wire, at);
    if (fields < 0) return -1;
    at = fields + 4;
  }
  for (let section = 0; section < 3; section++) {
    for (let left = u16(wire, 6 + 2 * section); left > 0; left--) {
      const fields = skipName(wire, at);
      const end = fields + RECORD_FIELDS + u16(wire, fields + 8);
      if (fields < 0 || end > wire.length) return -1;
      visit?.(section, at, fields);
      at = end;
    }
  }
  return at <= wire.length ? at : -1;
}

function hasCookie(wire: Buffer, fields: number): boolean {
  const start = fields + RECORD_FIELDS;
  const end = start + u16(wire, fields + 8);
  for (let at = start; at + 4 <= end; at += 4 + u16(wire, at + 2)) {
    if (u16(wire, at) === COOKIE) return true;
  }
  return false;
}

/**
 * Reads what a trace shows of a message, and never throws. dns-packet would decode all record data,
 * and give up on a whole message for one bad or missing record.
 */
export function decodeMessage(wire: Buffer, size: number, envelope: Envelope, time: number): Message {
  const { packet, connection } = envelope;
  const flags = u16(wire, 2);
  const hasQuestion = u16(wire, 4) > 0;
  const name = hasQuestion ? readName(wire, DNS_HEADER) : null;
  const typeAt = skipName(wire, DNS_HEADER);
  const answer: SectionCount = { records: u16(wire, 6), signatures: 0 };
  const authority: SectionCount = { records: u16(wire, 8), signatures: 0 };
  const additional: SectionCount = { records: u16(wire, 10), signatures: 0 };
  let rcode = flags & 15;
  let edns: Message['edns'] = null;

  const end = walkRecords(wire, (section, _at, fields) => {
    const count = section === 0 ? answer : section === 1 ? authority : additional;
    const type = u16(wire, fields);
    if (type === RRSIG) count.signatures++;
    if (type === RRSIG || type === OPT) count.records--;
    if (type !== OPT || edns || count !== additional) return;
    rcode |= u8(wire, fields + 4) << 4;
    edns = { size: u16(wire, fields + 2), do: u8(wire, fields + 6) >= 0x80, cookie: hasCookie(wire, fields) };
  });

  return {
    time,
    ip: packet.ip,
    transport: connection === null ? 'udp' : 'tcp',
    source: packet.source,
    sourcePort: envelope.sourcePort,
    destination: packet.destination,
    destinationPort: envelope.destinationPort,
    size,
    id: u16(wire, 0),
    response: flags >= 0x8000,
    opcode: (flags >> 11) & 15,
    rcode,
    flags: {
      aa: (flags & 0x400) !== 0,
      tc: (flags & 0x200) !== 0,
      rd: (flags & 0x100) !== 0,
      ra: (flags & 0x80) !== 0,
      ad: (flags & 0x20) !== 0,
      cd: (flags & 0x10) !== 0,
    },
    name,
    type: name !== null && typeAt + 2 <= wire.length ? typeName(u16(wire, typeAt)) : null,
    answer,
    authority,
    additional,
    edns,
    connection,
    fragments: packet.fragments,
    wire,
    malformed: wire.length === size && (end < 0 || (hasQuestion && name === null)),
    hopLimit: packet.hopLimit,
    tap: packet.tap,
  };
}
