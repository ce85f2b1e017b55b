import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../../common/decode-text.ts';
import { sha256 } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import type { Build } from './build.ts';

type OwnFiles = NonNullable<Build['files']>;

/** This is the limit for all of a build's files together. It is several times the size of the root zone. */
const MAX_MEGABYTES = 16;

/** This matches a file's name in the build's folder. The lab uses the three excluded names itself. */
export const FILE_NAME = /^(?!(?:log|pid|ended)$)\w[\w.-]{0,99}$/;

/** Daemons read neither byte-order marks nor UTF-16, and few read Windows line ends, so the text is decoded. */
export function readOwnFiles(paths: Record<string, string>): OwnFiles {
  const files: OwnFiles = {};
  let bytes = 0;
  for (const [name, path] of Object.entries(paths)) {
    try {
      const stats = statSync(path);
      if (!stats.isFile()) throw new Error('it is no ordinary file');
      bytes += stats.size;
      if (bytes > MAX_MEGABYTES * 2 ** 20)
        throw new Error(`the files are over the limit of ${MAX_MEGABYTES} MB`);
      const text = decodeText(readFileSync(path));
      if (text.includes('\0')) throw new Error('it is no text file');
      files[name] = text;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const cause = code === 'ENOENT' ? 'there is no such file' : message;
      throw new InputError(`files: cannot read ${path}, for "${name}": ${cause}.`);
    }
  }
  return files;
}

export const digestFiles = (files: OwnFiles): string[] =>
  Object.entries(files)
    .map(([name, content]) => `${name} ${sha256(content)}`)
    .sort();
