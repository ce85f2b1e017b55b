import { realpathSync } from 'node:fs';
import { isAbsolute, join, normalize, resolve } from 'node:path';
import { expandHome } from '../home.ts';
import { readTextFile } from '../study/read-yaml.ts';
import type { Location } from './location.ts';

export interface NamedFile {
  text: string;
  /** This is its path as the experiment file has it, if it lies in or below that file's folder. */
  copyPath?: string;
}

/** A symbolic link may lead out of the folder, so the real path decides. */
function liesBelow(dir: string, given: string): boolean {
  if (isAbsolute(given) || normalize(given).startsWith('../')) return false;
  return realpathSync(join(dir, given)).startsWith(join(realpathSync(dir), '/'));
}

/** Reads a value that is the name of a file or, if it has more than one line, its text. */
export function readNamedFile(given: string | undefined, location: Location): NamedFile | undefined {
  if (given === undefined || given.includes('\n')) return given ? { text: given } : undefined;
  const { problems, baseDir } = location.source;
  return problems.attempt(location.where, () => ({
    text: readTextFile(resolve(baseDir, expandHome(given))).replace(/\n?$/, '\n'),
    copyPath: liesBelow(baseDir, expandHome(given)) ? normalize(given) : undefined,
  }));
}
