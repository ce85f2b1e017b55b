import { readIpv4, readIpv6 } from '../capture/address.ts';
import { u8, u16, u32 } from '../capture/bytes.ts';
import { RECORD_FIELDS, walkRecords } from '../capture/dns.ts';
import type { Message } from '../capture/message.ts';
import { readName, skipName } from '../capture/name.ts';
import { typeName } from '../capture/types.ts';

/** Gives a field's text, and where it ends. */
type Field = (wire: Buffer, at: number) => [text: string | null, end: number];

const name: Field = (wire, at) => [readName(wire, at), skipName(wire, at)];
const short: Field = (wire, at) => [String(u16(wire, at)), at + 2];
const long: Field = (wire, at) => [String(u32(wire, at)), at + 4];

const spellByte = (byte: number) =>
  byte < 0x20 || byte > 0x7e
    ? `\\${String(byte).padStart(3, '0')}`
    : String.fromCharCode(byte).replace(/["\\]/, '\\$&');

const string: Field = (wire, at) => {
  const end = at + 1 + u8(wire, at);
  return [`"${[...wire.subarray(at + 1, end)].map(spellByte).join('')}"`, end];
};

const strings: Field = (wire, at) => {
  const texts = [];
  let end = at;
  while (end < wire.length) {
    const [text, next] = string(wire, end);
    texts.push(text);
    end = next;
  }
  return [texts.join(' '), end];
};

/** The common types, and all in whose data a name may come compressed (RFC 3597, section 4). */
// biome-ignore format: a table
const LAYOUTS: Record<string, Field[]> = {
  A: [(wire, at) => [readIpv4(wire, at), at + 4]],
  AAAA: [(wire, at) => [readIpv6(wire, at), at + 16]],
  NS: [name], CNAME: [name], DNAME: [name], PTR: [name], MB: [name], MD: [name], MF: [name], MG: [name],
  MR: [name], MINFO: [name, name], RP: [name, name], MX: [short, name], AFSDB: [short, name],
  RT: [short, name], KX: [short, name], PX: [short, name, name], SRV: [short, short, short, name],
  SOA: [name, name, long, long, long, long, long], NAPTR: [short, short, string, string, string, name],
  TXT: [strings], SPF: [strings], HINFO: [string, string],
};

/** Gives one spelling for the record data that runs from `start` to the end of `wire`. Rarer types get that of RFC 3597. */
export function presentData(type: string, wire: Buffer, start = 0): string {
  const texts: (string | null)[] = [];
  let at = start;
  for (const field of LAYOUTS[type] ?? []) {
    const [text, end] = at < 0 ? [null, at] : field(wire, at);
    texts.push(text);
    at = end;
  }
  if (texts.length > 0 && at === wire.length && !texts.includes(null)) return texts.join(' ');
  return `\\# ${wire.length - start} ${wire.toString('hex', start)}`.trim();
}

/** Gives the data of the answer section's records of this type. */
export function answerData({ wire }: Pick<Message, 'wire'>, type: string | null): string[] {
  const found: string[] = [];
  walkRecords(wire, (section, _at, fields) => {
    if (section !== 0 || typeName(u16(wire, fields)) !== type) return;
    const start = fields + RECORD_FIELDS;
    found.push(presentData(type, wire.subarray(0, start + u16(wire, fields + 8)), start));
  });
  return found;
}
