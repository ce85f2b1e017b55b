import { InputError } from '../../common/input-error.ts';

/** An entry is a record or directive (RFC 1035, section 5.1), or a line with neither. Only BIND interprets it. */
export interface Entry {
  /** The text is as the file has it, with its comments and line ends. */
  text: string;
  line: number;
  words: string[];
  /** A directive is in upper case, such as `$TTL`. */
  directive?: string;
  /** A line that starts with a blank has no owner. */
  owner?: string;
  ttl?: string;
  /** The type is in upper case. */
  type?: string;
}

/** This is room for the longest record, with each of its bytes escaped. */
const MAX_ENTRY = 300_000;

/** This matches a comment, a quoted string, a word, a parenthesis or a line end. */
export const TOKEN = /;[^\n]*|"(?:\\[^\n]|[^"\\\n])*"?|(?:\\[^\n]|[^ \t\n;()"\\])+|[()\n]/g;

const TTL_OR_CLASS = /^(\d.*|IN|CH|HS|ANY|CLASS\d+)$/i;

/** These are the types that frame a transfer, as RFC 3597 spells them. */
const GENERIC = new Map<string | undefined, string>([
  ['TYPE6', 'SOA'],
  ['TYPE250', 'TSIG'],
]);

/** This matches what editors and web pages leave in a text: byte-order marks, zero-width and no-break spaces, Ctrl-Z. */
const INVISIBLE = /\xef\xbb\xbf|\xe2\x80\x8b|\xc2\xa0|(?<![\x80-\xff])\xa0+|\cZ/g;

const dropInvisible = (token: string) =>
  token.startsWith('"') ? token : token.replace(INVISIBLE, (mark) => (mark.endsWith('\xa0') ? ' ' : ''));

export const unquote = (word: string): string => word.replace(/^"(.*)"$/, '$1');

function toEntry(text: string, line: number, words: string[]): Entry {
  const owner = /^[ \t]/.test(text) ? undefined : words[0];
  if (owner && /^"?\$/.test(owner)) return { text, line, words, directive: unquote(owner).toUpperCase() };
  const fields = words.slice(owner === undefined ? 0 : 1);
  const typeAt = fields.findIndex((word) => !TTL_OR_CLASS.test(word));
  const ttl = fields.slice(0, typeAt).find((word) => /^\d/.test(word));
  const type = fields[typeAt]?.toUpperCase();
  return { text, line, words, owner, ttl, type: GENERIC.get(type) ?? type };
}

/** Cuts a zone's text into entries, whose texts add up to it but for invisible characters. */
export function* entriesOf(zone: string, label: string): Generator<Entry> {
  let entry = { text: '', line: 1, words: [] as string[] };
  let depth = 0;
  for (let start = 0, line = 1; start < zone.length; line++) {
    const end = zone.indexOf('\n', start) + 1 || zone.length;
    if (entry.text.length + end - start > MAX_ENTRY) {
      if (depth > 0) break;
      throw new InputError(`${label} is not a zone file: line ${line} is longer than any record.`);
    }
    let text = zone.slice(start, end);
    if (/[\x80-\xff]|\cZ/.test(text)) text = text.replace(TOKEN, dropInvisible);
    entry.text += text;
    for (const token of text.match(TOKEN) ?? []) {
      if (token === '(') depth++;
      else if (token === ')') depth--;
      else if (!/^[;\n]/.test(token)) entry.words.push(token);
    }
    start = end;
    if (depth < 0) break;
    if (depth > 0) continue;
    yield toEntry(entry.text, entry.line, entry.words);
    entry = { text: '', line: line + 1, words: [] };
  }
  if (depth !== 0)
    throw new InputError(`${label} is not a zone file: the parentheses of line ${entry.line} do not match.`);
}
