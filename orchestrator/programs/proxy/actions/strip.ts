import { decode, encode, FLAG, type Message, nameKey, TYPE, type WireRecord } from '../../dns/message.ts';
import type { Exchange, Next } from '../exchange.ts';

const ADDRESS_TYPES = [TYPE.A, TYPE.AAAA];

/** A signature goes with the records that it covers. */
const coveredType = ({ type, data }: WireRecord) =>
  type === TYPE.RRSIG ? (data[0] as Buffer).readUInt16BE(0) : type;

/** Each function says whether a record belongs to that part of a response. */
const PARTS = {
  signatures: ({ type }) => type === TYPE.RRSIG,
  glue: (record, { additional }) =>
    additional.includes(record) && ADDRESS_TYPES.includes(coveredType(record)),
  everything: ({ type }) => type !== TYPE.OPT,
  'all-but-answer': (record, { answer }) => record.type !== TYPE.OPT && !answer.includes(record),
  'cname-target': (record, { answer, questions }) =>
    answer.includes(record) && !questions.some(({ name }) => nameKey(name) === nameKey(record.name)),
} satisfies Record<string, (record: WireRecord, response: Message) => boolean>;

function withoutParts(wire: Buffer, parts: (keyof typeof PARTS)[], addedFlags = 0): Buffer {
  const response = decode(wire);
  if (!response) return wire;
  const [answer = [], authority = [], additional = []] = [
    response.answer,
    response.authority,
    response.additional,
  ].map((section) => section.filter((record) => !parts.some((part) => PARTS[part](record, response))));
  return encode({ ...response, flags: response.flags | addedFlags, answer, authority, additional });
}

/** Takes these parts out of the real server's response. */
export const strip = ({ parts }: { parts: (keyof typeof PARTS)[] }, exchange: Exchange, next: Next) =>
  next({ ...exchange, reply: (wire) => exchange.reply(withoutParts(wire, parts)) });

export const truncated = (wire: Buffer): Buffer => withoutParts(wire, ['everything'], FLAG.TC);

/** Sets TC on the response, and leaves it no records. */
export const truncate = (_: object, exchange: Exchange, next: Next) =>
  next({ ...exchange, reply: (wire) => exchange.reply(truncated(wire)) });
