import type { Message, SectionCount } from '../capture/message.ts';
import { splitTime } from './time.ts';

// Most of the time goes to joining the many small pieces of a line. So groups of fields that take
// few values are serialised once, and found again by a number that stands for their values.

const CACHE_SIZE = 4096;

function memoize(keyOf: (message: Message) => number, fieldsOf: (message: Message) => object) {
  const known = new Map<number, string>();
  return (message: Message): string => {
    const key = keyOf(message);
    let text = known.get(key);
    if (text === undefined) {
      text = JSON.stringify(fieldsOf(message)).slice(1, -1);
      if (known.size < CACHE_SIZE && !Number.isNaN(key)) known.set(key, text);
    }
    return text;
  };
}

const header = memoize(
  ({ ip, transport, response, opcode, rcode, flags: { aa, tc, rd, ra, ad, cd }, malformed = false }) =>
    [ip === 4, transport === 'tcp', response, malformed, aa, tc, rd, ra, ad, cd].reduce(
      (key, bit) => 2 * key + Number(bit),
      16 * rcode + opcode,
    ),
  ({ ip, transport, response, opcode, rcode, flags, malformed = false }) => ({
    ip,
    transport,
    response,
    opcode,
    rcode,
    flags,
    malformed,
  }),
);

const countKey = ({ records, signatures }: SectionCount) =>
  records < 64 && signatures < 16 ? 16 * records + signatures : Number.NaN;

const sections = memoize(
  ({ answer, authority, additional }) =>
    1024 * (1024 * countKey(answer) + countKey(authority)) + countKey(additional),
  ({ answer, authority, additional }) => ({ answer, authority, additional }),
);

const edns = memoize(
  ({ edns }) => (edns ? 4 * edns.size + 2 * Number(edns.do) + Number(edns.cookie) : -1),
  ({ edns }) => ({ edns }),
);

/** Names are printable ASCII, and a quote in one follows a backslash. */
const quote = (text: string | null) =>
  text === null || text.includes('\\') ? JSON.stringify(text) : `"${text}"`;

/** Writes a message as one JSON object. `more` adds fields. */
export function jsonLine(message: Message, more?: Record<string, string | null>): string {
  const [second, decimals] = splitTime(message.time);
  return (
    `{"time":${second}.${decimals},"source":"${message.source}","sourcePort":${message.sourcePort},` +
    `"destination":"${message.destination}","destinationPort":${message.destinationPort},` +
    `"name":${quote(message.name)},"type":${quote(message.type)},"size":${message.size},"id":${message.id},` +
    `${header(message)},${sections(message)},${edns(message)},` +
    `"captured":${message.wire.length},"fragments":${message.fragments},"connection":${message.connection}` +
    (more ? `,${JSON.stringify(more).slice(1)}` : '}')
  );
}
