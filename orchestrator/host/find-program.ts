import { constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { canAccess, isFile } from '../../common/files.ts';

/** Gives the user's PATH, then the folders that Debian leaves out of it for all but root. */
export const searchPath = (): string =>
  [process.env.PATH, '/usr/local/sbin', '/usr/sbin', '/sbin'].filter(Boolean).join(delimiter);

export const isProgram = (path: string): boolean => isFile(path) && canAccess(path, constants.X_OK);

export const findProgram = (name: string): string | undefined =>
  searchPath()
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(isProgram);
