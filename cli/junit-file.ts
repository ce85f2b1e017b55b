import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isWritable } from '../common/files.ts';
import { InputError } from '../common/input-error.ts';

export function writeJunit(file: string, xml: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, xml);
}

/** Refuses a bad path before the labs run. It makes nothing, since the file may lie in a new results folder. */
export function checkOutputFile(flag: string, file: string): void {
  const refuse = (why: string) => new InputError(`${flag}: cannot write ${JSON.stringify(file)}: ${why}.`);
  const path = resolve(file);
  let nearest = path;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  const isFolder = statSync(nearest).isDirectory();
  if (file.endsWith('/') || (nearest === path && isFolder)) throw refuse('it is a folder');
  if (nearest !== path && !isFolder) throw refuse(`${nearest} is no folder`);
  if (!isWritable(nearest)) throw refuse('permission denied');
}

export const checkJunitPath = (file: string): void => checkOutputFile('--junit', file);
