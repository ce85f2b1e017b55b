import { decode, encode, type Message, nameKey, TYPE, type WireRecord } from '../../dns/message.ts';
import type { Exchange, Next } from '../exchange.ts';

/** Each function says whether a record belongs to that part of a response. */
const PARTS = {
  signatures: ({ type }) => type === TYPE.RRSIG,
  'all-but-answer': (record, { answer }) => record.type !== TYPE.OPT && !answer.includes(record),
  'cname-target': (record, { answer, questions }) =>
    answer.includes(record) && !questions.some(({ name }) => nameKey(name) === nameKey(record.name)),
} satisfies Record<string, (record: WireRecord, response: Message) => boolean>;

function withoutParts(wire: Buffer, parts: (keyof typeof PARTS)[]): Buffer {
  const response = decode(wire);
  if (!response) return wire;
  const [answer = [], authority = [], additional = []] = [
    response.answer,
    response.authority,
    response.additional,
  ].map((section) => section.filter((record) => !parts.some((part) => PARTS[part](record, response))));
  return encode({ ...response, answer, authority, additional });
}

/** Takes these parts out of the real server's response. */
export const strip = ({ parts }: { parts: (keyof typeof PARTS)[] }, exchange: Exchange, next: Next) =>
  next({ ...exchange, reply: (wire) => exchange.reply(withoutParts(wire, parts)) });
