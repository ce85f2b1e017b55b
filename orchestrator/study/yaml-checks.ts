import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  Lexer,
  Parser,
  visit,
} from 'yaml';
import { UNREADABLE } from '../../common/decode-text.ts';

/** A fault is a mistake, with the place in the text where it starts. */
export interface Fault {
  offset: number;
  message: string;
}

const MAX_DEPTH = 32;
const MAX_ALIASES = 2000;
const MAX_VALUES = 1_000_000;

const TOO_DEEP = `Lists and mappings are nested past the limit of ${MAX_DEPTH} levels.`;

/** The library recurses, so it must not see a text that is nested too deeply. */
export function findDeepNesting(text: string): Fault | undefined {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    // Besides the collections, the stack holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) return { offset: parser.offset - 1, message: TOO_DEEP };
  }
  return undefined;
}

/** Finds an alias that stands for nothing, for itself, or for too much. */
export function findBadAlias(document: Document): Fault | undefined {
  type Extent = { values: number; depth: number };
  const anchors = new Map<string, Extent | 'open'>();
  let aliases = 0;
  let fault: Fault | undefined;

  function measure(node: unknown): Extent {
    const extent = { values: 1, depth: 0 };
    if (!isNode(node) || fault) return extent;
    const refuse = (message: string) => {
      fault ??= { offset: node.range?.[0] ?? 0, message };
      return extent;
    };
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target)
        return refuse(`There is no anchor &${node.source}. Put a glob that starts with * in quotes.`);
      if (target === 'open') return refuse(`The alias *${node.source} lies inside its own anchor.`);
      return ++aliases > MAX_ALIASES
        ? refuse(`The file is over the limit of ${MAX_ALIASES} aliases.`)
        : target;
    }
    if (node.anchor) anchors.set(node.anchor, 'open');
    const items = isCollection(node) ? node.items : [];
    for (const child of items.flatMap((item) => (isPair(item) ? [item.key, item.value] : [item]))) {
      const { values, depth } = measure(child);
      extent.values += values;
      extent.depth = Math.max(extent.depth, depth + 1);
    }
    if (node.anchor && anchors.get(node.anchor) === 'open') anchors.set(node.anchor, extent);
    if (extent.values > MAX_VALUES) refuse('Its aliases take this past the limit of a million values.');
    return extent.depth > MAX_DEPTH ? refuse(TOO_DEEP) : extent;
  }

  measure(document.contents);
  return fault;
}

/** This matches braces such as `{letter}`, `{{config}}` and the glob `{5.1,5.3}`, with the rest of their word. */
const BRACES = /[^\s,[\]{}]*\{\{?\s*[\w.*,-]+\s*\}\}?[^\s,[\]{}]*/;

const adviceFor = (word: string) =>
  `YAML takes the braces of ${word} for a mapping. If it is text, quote the whole value, as in "${word}".`;

/** Gives better words than the library's for an error on this line, if it has braces that lack quotes. */
export function adviseOnBraces(line: string): string | undefined {
  const word = BRACES.exec(line.slice(0, 1000).replace(/"[^"]*"|'[^']*'|(^|\s)#.*/g, ''))?.[0];
  return word && adviceFor(word);
}

const NOT_UNICODE = 'This text is in an unknown encoding. Save the file as UTF-8.';

/** Finds what is well-formed YAML, but not what was meant: garbled text, and a value that is only `{letter}`. */
export function findLikelyMistakes(document: Document, text: string): Fault[] {
  const faults: Fault[] = [];
  visit(document, (_, node) => {
    if (isScalar(node) && node.source?.includes(UNREADABLE))
      faults.push({ offset: node.range?.[0] ?? 0, message: NOT_UNICODE });
    if (!isMap(node) || !node.flow || node.items.length === 0 || node.items.some(({ value }) => value))
      return;
    const [offset = 0, end] = node.range ?? [];
    faults.push({ offset, message: adviceFor(text.slice(offset, end).slice(0, 80)) });
    return visit.SKIP;
  });
  return faults;
}

const RECORD =
  /^\s*(\S+\s+){1,3}(A|AAAA|NS|DS|MX|TXT|CNAME|DNAME|SOA|SRV|PTR|CAA|HTTPS|SVCB|TLSA|TYPE\d+)\s+\S/i;

/** Finds the texts in which YAML has joined lines that each hold a record. It does so wherever the `|` is missing. */
export function findJoinedRecords(document: Document, text: string): string[] {
  const joined: string[] = [];
  visit(document, {
    Scalar(_, { range, source = '' }) {
      const lines = text.slice(range?.[0], range?.[1]).split('\n');
      if (lines.filter((line) => RECORD.test(line.slice(0, 1000))).length > source.trim().split('\n').length)
        joined.push(source);
    },
  });
  return joined;
}
