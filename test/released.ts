// What the releases offered, and what they wrote. Later versions must keep both working.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { PROJECT } from './cli.ts';

export const RELEASED = parse(readFileSync(join(PROJECT, 'test/data/released.yaml'), 'utf8'));

/** The names in a released list that are not among these. */
export const missing = (released, names) => released.split(' ').filter((name) => !names.includes(name));

/** A results folder that a release made, such as `release-0.2/sweep`. It lacks only its configs, logs and reports. */
export const stored = (name) => join(PROJECT, 'test/data', name);

/** Copies a stored folder into `dir`, and gives the path of the copy. */
export function copyStored(name, dir) {
  const copy = join(dir, name.replace('/', '-'));
  cpSync(stored(name), copy, { recursive: true });
  return copy;
}
