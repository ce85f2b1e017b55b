import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The user's PATH, then the folders that Debian leaves out of it for all but root. */
export const searchPath = (): string =>
  [process.env.PATH, '/usr/local/sbin', '/usr/sbin', '/sbin'].filter(Boolean).join(delimiter);

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export const findProgram = (name: string): string | undefined =>
  searchPath()
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(isProgram);
