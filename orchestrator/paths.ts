import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where every lab host finds the cell's files. It is writable, and empty again for the next cell. */
export const LAB_DIR = '/run/lab';

/** A path in the per-user cache, which holds unpacked suites, builds, keys and signed zones. */
export function cachePath(...parts: string[]): string {
  const { ROOTLAB_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(ROOTLAB_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'rootlab'), ...parts);
}

/** The cache keeps the questions of a workload's file here, by the file's hash. */
export const questionsPath = (id: string): string => cachePath('workloads', id, 'questions');

/** A path in the installed package. This file and the bundles both lie one folder below its top. */
export function packagePath(...parts: string[]): string {
  return join(dirname(dirname(fileURLToPath(import.meta.url))), ...parts);
}

export const readPackage = (): { version: string; description: string } =>
  JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
