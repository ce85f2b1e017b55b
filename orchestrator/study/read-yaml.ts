import { closeSync, openSync, readSync } from 'node:fs';
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  parseDocument,
  type YAMLError,
} from 'yaml';
import { decodeText } from '../../common/decode-text.ts';
import { InputError } from '../../common/input-error.ts';
import type { Locate, Path, Problems } from './problems.ts';
import {
  adviseOnBraces,
  type Fault,
  findBadAlias,
  findDeepNesting,
  findJoinedRecords,
  findLikelyMistakes,
} from './yaml-checks.ts';

const MAX_FILE_BYTES = 1_000_000;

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

/** Blanks what is around the document: the fence of a Markdown code block, or the start of an empty second one. */
const unwrap = (text: string) =>
  text.replace(/^(\s*)```\w*(\n.*\n)```\s*$/s, '$1$2').replace(/\n---\s*$/, '\n');

/** Gives the pair that gives a mapping this key: its own, or one that it merges. */
function findPair(node: unknown, key: PropertyKey, document: Document): Pair | undefined {
  const target = isAlias(node) ? node.resolve(document) : node;
  if (!isMap(target)) return undefined;
  const named = (name: PropertyKey) =>
    target.items.find((item) => isScalar(item.key) && item.key.source === name);
  const merged = named('<<')?.value;
  let pair: Pair | undefined = named(key);
  for (const source of isSeq(merged) ? merged.items : [merged]) pair ??= findPair(source, key, document);
  return pair;
}

function offsetOf(path: Path, document: Document): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = findPair(node, key, document);
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const place = pair?.key ?? node;
    if (isNode(place)) offset = place.range?.[0] ?? offset;
  }
  return offset;
}

function syntaxFault({ pos: [offset], message, code }: YAMLError, text: string): Fault {
  const start = text.lastIndexOf('\n', offset - 1) + 1;
  const braces =
    !['DUPLICATE_KEY', 'TAB_AS_INDENT'].includes(code) &&
    adviseOnBraces(text.slice(start, start + 1000).split('\n')[0] ?? '');
  if (braces) return { offset, message: braces };
  if (code === 'MULTIPLE_DOCS')
    return { offset, message: 'A second document starts here; a file holds one.' };
  const hint = text[offset] === '*' ? ' Put a glob that starts with * in quotes.' : '';
  return { offset, message: `${message}.${hint}` };
}

/** Parses YAML with every scalar as text. Gives no value if it is not well formed. */
export function parseYaml(
  text: string,
  name: string,
  problems: Problems,
): { value: unknown; locate: Locate; joinedRecords?: string[] } {
  const refused = { value: undefined, locate: () => name };
  const deep = findDeepNesting(text);
  if (deep) {
    problems.add(`${name}:${text.slice(0, deep.offset).split('\n').length}`, deep.message);
    return refused;
  }
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    schema: 'failsafe',
    merge: true,
    lineCounter,
    prettyErrors: false,
    // At 'silent', a second document would be dropped without an error.
    logLevel: 'error',
  });
  const at = (offset: number) => `${name}:${lineCounter.linePos(offset).line}`;

  // A tab breaks the lines around it too, which would only be noise.
  const tabs = document.errors.filter(({ code }) => code === 'TAB_AS_INDENT');
  const faults = (tabs.length > 0 ? tabs : document.errors).map((error) => syntaxFault(error, text));
  if (faults.length === 0) faults.push(...[findBadAlias(document) ?? []].flat());
  if (faults.length === 0) faults.push(...findLikelyMistakes(document, text).slice(0, 1000));
  for (const { offset, message } of faults) problems.add(at(offset), message);
  if (faults.length > 0) return refused;
  try {
    return {
      value: document.toJS({ maxAliasCount: -1 }) || {},
      locate: (path) => at(offsetOf(path, document)),
      joinedRecords: findJoinedRecords(document, text),
    };
  } catch (error) {
    problems.add(name, `${(error as Error).message}.`);
    return refused;
  }
}

export const readTextFile = (path: string): string => unwrap(decodeText(readLimited(path)));

export const readYaml = (path: string, problems: Problems) => parseYaml(readTextFile(path), path, problems);
