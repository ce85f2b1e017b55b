import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** `mode` is made of constants such as `R_OK`. */
export function canAccess(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/** Tells whether the path can be written to, or made. */
export const isWritable = (path: string): boolean =>
  existsSync(path) ? canAccess(path, constants.W_OK) : isWritable(dirname(path));

/** Removes a file or a whole folder, if it exists. */
export const remove = (path: string) => rm(path, { recursive: true, force: true, maxRetries: 5 });

/** Runs `work` with a new folder whose path starts with `prefix`, and then removes the folder. */
export async function withTempDir<T>(prefix: string, work: (dir: string) => Promise<T>): Promise<T> {
  const dir = await mkdtemp(prefix);
  return work(dir).finally(() => remove(dir));
}
