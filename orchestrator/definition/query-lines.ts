// A dnsperf query file has a name and a type on each line.

import { typeNumber } from '../../analysis/capture/types.ts';
import { decodeText } from '../../common/decode-text.ts';
import { encodeName } from '../../common/dns-names.ts';
import { InputError } from '../../common/input-error.ts';
import { encodeQuestion } from '../programs/dns/message.ts';
import { isAskable } from './steps/ask.ts';
import { readName, readType } from './values.ts';

const LONGEST_LINE = 65_536;
/** A spreadsheet may begin a file with a line that names its separator. */
const COMMENT = /(^|\s)(;|#|\/\/).*|^sep=.$/;
/** A spreadsheet parts the fields with commas or semicolons, and may put them in quotes. */
const FIELD = /(?:[^\s,;"\\]|\\.?)+/g;

const quoted = (text: string) => JSON.stringify(text.slice(0, 80));

/** Gives a line's question in wire format, or nothing if it has none. It throws the line's mistake. */
export function parseQueryLine(line: string): string | undefined {
  const fields = line.replace(COMMENT, '').match(FIELD) ?? [];
  const [name, given = 'A', more] = fields.filter((field, at) => at !== 1 || !/^in$/i.test(field));
  if (name === undefined) return undefined;
  const [wire, type] = [encodeName(name) ?? encodeName(readName(name) ?? ''), readType(given)];
  if (more !== undefined) throw new InputError('expected a name and a type, such as "example.com A"');
  if (!wire) throw new InputError(`${quoted(name)} is no domain name`);
  if (!type)
    throw new InputError(`${quoted(given)} is no record type. One without a name is written like TYPE65280`);
  if (!isAskable(type)) throw new InputError(`a client cannot ask for the type ${type}`);
  return encodeQuestion(wire, typeNumber(type));
}

/** Gives the chunks as UTF-8 if they are UTF-16, so that they can be cut at the bytes of line ends. */
async function* withoutUtf16(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | undefined | null;
  for await (const chunk of chunks) {
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[chunk.toString('hex', 0, 2)];
    if (decoder === undefined) decoder = encoding ? new TextDecoder(encoding) : null;
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

/** Hands over each question of a query file, in bounded memory. A mistake names its line. */
export async function readQueryLines(
  name: string,
  chunks: AsyncIterable<Buffer>,
  take: (question: string) => void,
) {
  let [rest, number] = [Buffer.alloc(0), 0];
  const refuse = (message: string) => new InputError(`${name}:${number}: ${message}.`);
  const parse = (line: string) => {
    number++;
    try {
      return parseQueryLine(line);
    } catch (error) {
      throw refuse((error as Error).message);
    }
  };
  const readLines = (bytes: Buffer) => {
    for (const line of decodeText(bytes).replace(/\n$/, '').split('\n')) {
      const question = parse(line);
      if (question) take(question);
    }
  };
  for await (const chunk of withoutUtf16(chunks)) {
    const bytes = Buffer.concat([rest, chunk]);
    // A carriage return at the very end may be the first half of a line end.
    const end = 1 + Math.max(bytes.lastIndexOf('\n'), bytes.subarray(0, -1).lastIndexOf('\r'));
    if (end > 0) readLines(bytes.subarray(0, end));
    rest = bytes.subarray(end);
    if (rest.length <= LONGEST_LINE) continue;
    number++;
    throw refuse('this line has no end, so the file is neither a query file nor a capture');
  }
  readLines(rest);
}
