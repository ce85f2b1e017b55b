// The wire format of DNS messages. dns-packet cannot compress names, on which the size of a response depends.

export const TYPE = { A: 1, NS: 2, CNAME: 5, SOA: 6, AAAA: 28, OPT: 41, RRSIG: 46 };
export const FLAG = {
  QR: 0x8000,
  OPCODE: 0x7800,
  AA: 0x400,
  TC: 0x200,
  RD: 0x100,
  AD: 0x20,
  CD: 0x10,
  RCODE: 0xf,
};
export const CLASS_IN = 1;
/** This bit lies in the TTL of the OPT record. */
export const DNSSEC_OK = 0x8000;

const POINTER = 0xc000;
const MAX_OFFSET = 0x3fff;
const HEADER_BYTES = 12;

/** For the types whose data may hold compressed names (RFC 3597, section 4): the bytes before those, and their number. */
// biome-ignore format: a table
const NAMES_IN_DATA: Record<number, [number, number]> = {
  2: [0, 1], 3: [0, 1], 4: [0, 1], 5: [0, 1], 6: [0, 2], 7: [0, 1], 8: [0, 1], 9: [0, 1], 12: [0, 1], 14: [0, 2], 15: [2, 1],
};

/** A name is a list of labels, with one character for each byte. */
export type Name = string[];

export interface Question {
  name: Name;
  type: number;
  klass: number;
}

export interface WireRecord extends Question {
  ttl: number;
  /** Names stand apart from the other bytes, so that they can be compressed again. */
  data: (Buffer | Name)[];
}

export interface Message {
  id: number;
  flags: number;
  questions: Question[];
  answer: WireRecord[];
  authority: WireRecord[];
  additional: WireRecord[];
}

export const parseName = (text: string): Name =>
  Buffer.from(text).toString('latin1').split('.').filter(Boolean);

/** Gives a question in wire format, with a character for each byte. The name comes from `encodeName`. */
export const encodeQuestion = (name: string, type: number): string =>
  name + String.fromCharCode(type >> 8, type & 255, 0, CLASS_IN);

export const optRecord = (size: number, dnssecOk: boolean): WireRecord => ({
  ...{ name: [], type: TYPE.OPT, klass: size },
  ...{ ttl: dnssecOk ? DNSSEC_OK : 0, data: [] },
});

/** A response is encoded again for each record that may fit, so a name's keys are computed only once. */
const knownSuffixes = new WeakMap<Name, string[]>();

/** Gives a key for each suffix of a name. Names that differ only in case have the same keys. */
function suffixKeys(name: Name): string[] {
  let keys = knownSuffixes.get(name);
  if (!keys) {
    const labels = name.map(
      (label) => `${label.length}:${label.replace(/[A-Z]/g, (upper) => upper.toLowerCase())}`,
    );
    keys = labels.map((_, index) => labels.slice(index).join(''));
    knownSuffixes.set(name, keys);
  }
  return keys;
}

export const nameKey = (name: Name): string => suffixKeys(name)[0] ?? '';

/** Tells whether a name is `parent` itself, or lies below it. */
export const isBelow = (name: Name, parent: Name): boolean =>
  parent.length === 0 || suffixKeys(name).includes(nameKey(parent));

/** Gives undefined for a malformed message. */
export function decode(wire: Buffer): Message | undefined {
  let at = HEADER_BYTES;
  /** Gives the current offset, and moves past this many bytes. */
  const skip = (length: number) => {
    at += length;
    if (length < 0 || at > wire.length) throw new RangeError('The message ends too early.');
    return at - length;
  };
  const read16 = () => wire.readUInt16BE(skip(2));
  const readBytes = (length: number) => wire.subarray(skip(length), at);
  const readName = (): Name => {
    const start = at;
    const name: Name = [];
    for (let length = wire.readUInt8(skip(1)); length > 0; length = wire.readUInt8(skip(1))) {
      if (length > 63) {
        const target = length * 256 + wire.readUInt8(skip(1)) - POINTER;
        if (target < 0 || target >= start) throw new RangeError('A compression pointer is wrong.');
        const end = at;
        at = target;
        const suffix = readName();
        at = end;
        return name.concat(suffix);
      }
      name.push(wire.toString('latin1', skip(length), at));
    }
    return name;
  };
  const readQuestion = (): Question => ({ name: readName(), type: read16(), klass: read16() });
  const readRecord = (): WireRecord => {
    const { name, type, klass } = readQuestion();
    const ttl = wire.readUInt32BE(skip(4));
    const end = read16() + at;
    const layout = NAMES_IN_DATA[type];
    const start = layout ? [readBytes(layout[0]), ...Array.from({ length: layout[1] }, readName)] : [];
    return { name, type, klass, ttl, data: [...start, readBytes(end - at)] };
  };
  const section = <T>(countAt: number, read: () => T) =>
    Array.from({ length: wire.readUInt16BE(countAt) }, read);
  try {
    const head = {
      id: wire.readUInt16BE(0),
      flags: wire.readUInt16BE(2),
      questions: section(4, readQuestion),
    };
    const [answer = [], authority = [], additional = []] = [6, 8, 10].map((at) => section(at, readRecord));
    return at === wire.length ? { ...head, answer, authority, additional } : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** A trial encoding may be larger than any real message. */
const scratch = Buffer.alloc(2 * 65_536);

/** Compresses each name against the longest suffix that came before it. */
export function encode({ id, flags, questions, answer, authority, additional }: Message): Buffer {
  const offsets = new Map<string, number>();
  let end = 0;
  const put16 = (value: number) => {
    scratch[end++] = value >> 8;
    scratch[end++] = value;
  };
  const putName = (name: Name): void => {
    const keys = suffixKeys(name);
    for (let index = 0; index < name.length; index++) {
      const suffix = keys[index] ?? '';
      const known = offsets.get(suffix);
      if (known !== undefined) return void put16(POINTER + known);
      if (end <= MAX_OFFSET) offsets.set(suffix, end);
      const label = name[index] ?? '';
      scratch[end++] = label.length;
      end += scratch.write(label, end, 'latin1');
    }
    scratch[end++] = 0;
  };
  const putQuestion = ({ name, type, klass }: Question) => {
    putName(name);
    put16(type);
    put16(klass);
  };

  [id, flags, questions.length, answer.length, authority.length, additional.length].forEach(put16);
  questions.forEach(putQuestion);
  for (const record of [...answer, ...authority, ...additional]) {
    putQuestion(record);
    const start = scratch.writeUInt32BE(record.ttl, end) + 2;
    end = start;
    for (const part of record.data) {
      if (Array.isArray(part)) putName(part);
      else if (part.length > 0) {
        scratch.set(part, end);
        end += part.length;
      }
    }
    scratch.writeUInt16BE(end - start, start - 2);
  }
  return Buffer.from(scratch.subarray(0, end));
}

/** Encodes a query with one question and with EDNS. */
export const encodeQuery = (id: number, flags: number, name: Name, type: number, opt: WireRecord): Buffer =>
  encode({
    id,
    flags,
    questions: [{ name, type, klass: CLASS_IN }],
    answer: [],
    authority: [],
    additional: [opt],
  });
