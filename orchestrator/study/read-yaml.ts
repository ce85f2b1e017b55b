import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError } from '../../analysis/input-error.ts';
import type { Locate, Problems } from './problems.ts';

export const MAX_FILE_BYTES = 1_000_000;

/** Reads no more than the limit, so that a huge file or an endless pipe is refused at once. */
function readLimited(path: string): Buffer {
  const buffer = Buffer.alloc(MAX_FILE_BYTES + 1);
  let length = 0;
  try {
    const file = openSync(path, 'r');
    try {
      for (let read = -1; read !== 0 && length < buffer.length; length += read) {
        read = readSync(file, buffer, length, buffer.length - length, null);
      }
    } finally {
      closeSync(file);
    }
  } catch (error) {
    const causes: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot read ${path}: ${causes[code] ?? message}.`);
  }
  if (length > MAX_FILE_BYTES) throw new InputError(`${path} is over the limit of 1 MB for a study file.`);
  return buffer.subarray(0, length);
}

/** YAML starts with a byte-order mark or an ASCII character, so its first two bytes give the encoding away. */
function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

export function decodeText(bytes: Buffer): string {
  const body = bytes.subarray(bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0);
  return new TextDecoder(encodingOf(body))
    .decode(body)
    .replace(/\r\n?/g, '\n')
    .replace(/\u00a0/g, ' ')
    .replace(/[\ufeff\u200b]|\cZ\s*$/g, '');
}

/** Parses YAML with every scalar as text. Gives no value if it is not well formed. */
export function parseYaml(
  text: string,
  name: string,
  problems: Problems,
): { value: unknown; locate: Locate } {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    schema: 'failsafe',
    lineCounter,
    prettyErrors: false,
    logLevel: 'silent',
  });
  const at = (offset = 0) => `${name}:${lineCounter.linePos(offset).line}`;

  const locate: Locate = (path) => {
    let node: unknown = document.contents;
    let offset = 0;
    for (const key of path) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && item.key.value === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const place = pair?.key ?? node;
      if (isNode(place)) offset = place.range?.[0] ?? offset;
    }
    return at(offset);
  };

  for (const error of document.errors) {
    const hint = text[error.pos[0]] === '*' ? ' Put a glob that starts with * in quotes.' : '';
    problems.add(at(error.pos[0]), `${error.message}.${hint}`);
  }
  if (document.errors.length > 0) return { value: undefined, locate };
  try {
    return { value: document.toJS() || {}, locate };
  } catch (error) {
    problems.add(name, `${(error as Error).message}. A glob that starts with * needs quotes.`);
    return { value: undefined, locate };
  }
}

export const readYaml = (path: string, problems: Problems) =>
  parseYaml(decodeText(readLimited(path)), path, problems);
