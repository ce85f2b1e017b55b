import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { afterAll } from 'vitest';

export const PROJECT = resolve(import.meta.dirname, '..');
export const BIN = join(PROJECT, 'bin/rootlab.js');

/** Public test files that are not part of the project. Tests that use them skip where they are absent. */
export const SHARED = resolve(PROJECT, '../shared');
export const hasShared = existsSync(join(SHARED, 'data'));

/** Runs the built command line, and never throws on its exit code. */
export const rootlab = (args, options = {}) =>
  execa(process.execPath, [BIN, ...args], { reject: false, stdin: 'ignore', ...options });

/** A folder that goes when the test file ends. Call it at the top of the file. */
export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
  afterAll(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export const readRows = (dir) => JSON.parse(readFileSync(join(dir, 'metrics.json'), 'utf8')).rows;
