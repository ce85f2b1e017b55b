import { realpath, stat } from 'node:fs/promises';
import { dirname, relative, resolve, sep } from 'node:path';
import { InputError } from '../../common/input-error.ts';
import { type Entry, entriesOf, unquote } from './entries.ts';
import { MAX_BYTES, overLimit, readText } from './text.ts';
import { withAsciiNames } from './unicode-names.ts';

/** A part is a file as BIND gets it, line for line. It includes others by the names that `copyName` gives. */
export interface Part {
  label: string;
  text: string;
}

export interface Gathered {
  /** The zone file comes first, and then each file that it includes. */
  parts: Part[];
  /** These are the entries of the zone file itself that hold a record. */
  records: Entry[];
  warnings: string[];
}

export const copyName = (index: number): string => `part-${index}`;

const MAX_INCLUDES = 2000;
const MAX_RECORDS = 500_000;

/** `\036` is `$` in a name or a text, but starts no directive. So BIND obeys only those that were checked. */
const escapeDirectives = (text: string) =>
  text.replace(/\\.|\$(?=include|generate)/gi, (found) => (found === '$' ? '\\036' : found));

const lineEnds = (text: string) => text.replace(/[^\n]+/g, '');

/** Gives how many records a `$GENERATE` makes, and about how many bytes they would take in a file. */
function generated({ words: [, range = ''], text }: Entry): { records: number; bytes: number } {
  const [start = 0, stop = 0, step = 1] = range.match(/\d+/g)?.map(Number) ?? [];
  const records = Math.max(0, Math.floor((stop - start) / (step || 1)) + 1) || 0;
  const widths = [...text.matchAll(/\{[^,{}]*,\s*\+?(\d+)/g)].map(([, width]) => Number(width));
  return { records, bytes: records * widths.reduce((sum, width) => sum + width, text.length) };
}

/**
 * Gives the file that an `$INCLUDE` names. It must be an ordinary, visible file in or below `folder`, so that a
 * zone from elsewhere cannot have us read the rest of this machine.
 */
async function findIncluded(name: string, from: string, folder: string): Promise<string | undefined> {
  const isInside = (path: string) =>
    !relative(folder, path)
      .split(sep)
      .some((step) => step.startsWith('.'));
  for (const base of [folder, dirname(from)]) {
    const path = await realpath(resolve(base, name)).catch(() => undefined);
    if (path && isInside(path) && (await stat(path)).isFile()) return path;
  }
  return undefined;
}

/** Readies a zone's text, and the files that it includes, for BIND. Text with no `path` can include none. */
export async function gather(text: string, label: string, path?: string): Promise<Gathered> {
  const gathered: Gathered = { parts: [], records: [], warnings: [] };
  const size = { records: 0, bytes: 0 };

  function addToSize(records: number, bytes: number): void {
    size.records += records;
    size.bytes += bytes;
    if (size.records > MAX_RECORDS)
      throw new InputError(`${label} is over the limit of ${MAX_RECORDS.toLocaleString('en')} records.`);
    if (size.bytes > MAX_BYTES) throw overLimit(`${label}, with what it includes and generates,`);
  }

  async function include(entry: Entry, where: string, chain: string[]): Promise<string> {
    const refuse = (cause: string) => new InputError(`${where}: $INCLUDE ${cause}.`);
    const [top, from] = [chain[0], chain.at(-1)];
    const [, word, ...origin] = entry.words;
    if (!top || !from) throw refuse('works only in a zone that is read from an ordinary file');
    if (!word) throw refuse('needs the name of a file');
    const name = Buffer.from(unquote(word).replace(/\\(.)/g, '$1'), 'latin1').toString();
    const found = await findIncluded(name, from, dirname(top));
    if (!found)
      throw refuse(
        `${JSON.stringify(name)} names no file in or below ${dirname(top)}, the zone file's folder. Hidden files, and links that lead out of it, are not read`,
      );
    if (chain.includes(found)) throw refuse(`${JSON.stringify(name)} makes a file include itself`);
    if (gathered.parts.length > MAX_INCLUDES)
      throw refuse(`is over the limit of ${MAX_INCLUDES} included files`);
    const copy = copyName(gathered.parts.length);
    await add(await readText(found), found, [...chain, found]);
    return `$INCLUDE ${copy} ${escapeDirectives(origin.join(' '))}${lineEnds(entry.text)}`;
  }

  /** `chain` holds the paths of the zone file and of each include on the way to this one. */
  async function add(content: string, name: string, chain: string[]): Promise<void> {
    if (content.includes('\0')) throw new InputError(`${name} is not a zone file: it holds binary data.`);
    const part = { label: name, text: '' };
    const isTop = gathered.parts.push(part) === 1;
    addToSize(0, content.length);
    for (const written of entriesOf(content, name)) {
      const where = `${name}:${written.line}`;
      const { text, unclear } = withAsciiNames(written);
      const entry = { ...written, text };
      if (entry.directive === '$INCLUDE') part.text += await include(entry, where, chain);
      // The TSIG records of a signed transfer are no part of the zone.
      else if (entry.type === 'TSIG') part.text += lineEnds(text);
      else if (entry.directive === '$GENERATE') {
        const { records, bytes } = generated(entry);
        addToSize(records, bytes);
        part.text += `$GENERATE ${escapeDirectives(text.replace(/"?\$generate"?/i, ''))}`;
      } else {
        if (unclear)
          gathered.warnings.push(
            `${where}: a name is neither printable ASCII nor an IDN name in UTF-8; its bytes count.`,
          );
        if (entry.type) addToSize(1, 0);
        if (entry.type && isTop) gathered.records.push(entry);
        part.text += escapeDirectives(text);
      }
    }
  }

  const isFile = path !== undefined && (await stat(path)).isFile();
  await add(text, label, isFile ? [await realpath(path)] : []);
  return gathered;
}
