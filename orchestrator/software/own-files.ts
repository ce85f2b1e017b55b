import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../../common/decode-text.ts';
import { sha256 } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import type { Build } from './build.ts';

export type OwnFiles = NonNullable<Build['files']>;

/** In all. That is several times the root zone. */
const MAX_MEGABYTES = 16;

/** A file's name in the build's folder. The lab keeps its own notes under the three that are left out. */
export const FILE_NAME = /^(?!(?:log|pid|ended)$)\w[\w.-]{0,99}$/;

function sizeOf(name: string, path: string): number {
  const refuse = (why: string) => new InputError(`files: cannot read ${path}, for "${name}": ${why}.`);
  try {
    const stats = statSync(path);
    if (stats.isFile()) return stats.size;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw refuse(code === 'ENOENT' ? 'there is no such file' : message);
  }
  throw refuse('it is no ordinary file');
}

/** Daemons read neither byte-order marks nor UTF-16, and few read Windows line ends. */
function readText(name: string, path: string): string {
  const text = decodeText(readFileSync(path));
  if (text.includes('\0')) throw new Error(`${path}, for "${name}", is no text file`);
  return text;
}

export function readOwnFiles(paths: Record<string, string>): OwnFiles {
  const entries = Object.entries(paths);
  if (entries.reduce((total, [name, path]) => total + sizeOf(name, path), 0) > MAX_MEGABYTES * 2 ** 20)
    throw new InputError(`files: they are over the limit of ${MAX_MEGABYTES} MB.`);
  try {
    return Object.fromEntries(entries.map(([name, path]) => [name, readText(name, path)]));
  } catch (error) {
    throw new InputError(`files: ${(error as Error).message}.`);
  }
}

export const digestFiles = (files: OwnFiles): string[] =>
  Object.entries(files)
    .map(([name, content]) => `${name} ${sha256(content)}`)
    .sort();
