import { readdirSync, readFileSync, readlinkSync, type Stats, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import picomatch from 'picomatch';
import { InputError } from '../../../common/input-error.ts';

/** A place is a line of a file. The file has the path by which the resolver knows it. */
export interface Place {
  file: string;
  line: number;
}

export interface CopiedFile {
  /** These are its bytes, as Latin-1. */
  content: string;
  /** This is where it lies on this machine. */
  source: string;
  /** The system root lacks it, so it came from the build's own suite. */
  isPackaged: boolean;
}

const MOST_MEGABYTES = 128;
const MOST_LINKS = 40;

export const spellPlace = ({ file, line }: Place): string => `${file}, line ${line}`;

export const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length;

function readLink(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

/** Follows symbolic links as they would lead if `root` were the root folder. */
function resolveUnder(root: string, path: string, links = 0): string {
  const parts = path.split('/').filter(Boolean);
  for (let end = 1; end <= parts.length && links < MOST_LINKS; end++) {
    const here = join('/', ...parts.slice(0, end));
    const target = readLink(join(root, here));
    if (target) return resolveUnder(root, resolve(dirname(here), target, ...parts.slice(end)), links + 1);
  }
  return join(root, path);
}

/** Only a file that is not there may be passed over. One that we may not read could hold the resolver's trust. */
function orIfMissing<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    const cure = code === 'EACCES' ? ' Run this as a user who may, or give a copy with --sysroot.' : '';
    throw new InputError(`Cannot read ${path} (${code}).${cure}`);
  }
}

/** Collects copies of the files that a config names. It looks under the system root, and then in the build's suite. */
export class ConfigFiles {
  readonly copies = new Map<string, CopiedFile>();
  /** The resolver must find these folders, and be able to write in them. */
  readonly folders = new Set<string>();
  readonly #roots: string[];
  #bytes = 0;
  /** It holds the file that last included each file. */
  readonly #includers = new Map<string, string>();

  constructor(sysroot: string, suite: string) {
    this.#roots = [sysroot, suite];
  }

  #find(path: string): { source: string; stats: Stats; isPackaged: boolean } | undefined {
    if (/^\/(dev|proc|sys)(\/|$)/.test(path)) return undefined;
    for (const [index, root] of this.#roots.entries()) {
      const source = resolveUnder(root, path);
      const stats = orIfMissing(source, () => statSync(source));
      if (stats) return { source, stats, isPackaged: index > 0 };
    }
    return undefined;
  }

  /** Copies a file of this machine to `path`, and gives its content. */
  copyFrom(source: string, path: string, isPackaged = false): string {
    this.#bytes += orIfMissing(source, () => statSync(source).size) ?? 0;
    if (this.#bytes > MOST_MEGABYTES * 2 ** 20)
      throw new InputError(`With ${source}, the config's files are over the limit of ${MOST_MEGABYTES} MB.`);
    const content = orIfMissing(source, () => readFileSync(source, 'latin1')) ?? '';
    this.copies.set(path, { content, source, isPackaged });
    return content;
  }

  /** Copies a file if there is one, and gives its content. Otherwise the resolver may mean to make it. */
  take(path: string, from = path): string | undefined {
    if (this.copies.has(path)) return this.copies.get(path)?.content;
    const found = this.#find(from);
    if (found?.stats.isFile()) return this.copyFrom(found.source, path, found.isPackaged);
    this.folders.add(found?.stats.isDirectory() ? path : dirname(path));
    return undefined;
  }

  /** Takes a file without which the lab would test another config than the operator's. */
  require(path: string, place: Place): string {
    if (place.line > 0) {
      for (let file: string | undefined = place.file; file; file = this.#includers.get(file))
        if (file === path) throw new InputError(`${spellPlace(place)}: the includes go round in a circle.`);
      this.#includers.set(path, place.file);
    }
    const content = this.take(path);
    if (content !== undefined) return content;
    throw new InputError(`${spellPlace(place)} names ${path}, which is not under ${this.#roots[0]}.`);
  }

  /** Expands wildcards. A folder's files come from one root alone, so the suite adds none to the operator's. */
  glob(pattern: string): string[] {
    if (!/[*?[{]/.test(pattern)) return [pattern];
    const matches = picomatch(pattern.slice(pattern.lastIndexOf('/') + 1));
    return this.glob(dirname(pattern)).flatMap((folder) => {
      const found = this.#find(folder);
      if (found && !found.stats.isDirectory()) return [];
      this.folders.add(folder);
      const names = (found && orIfMissing(found.source, () => readdirSync(found.source))) ?? [];
      return names
        .filter((name) => matches(name))
        .sort()
        .map((name) => join(folder, name));
    });
  }
}
