// Where this machine sees a lab's files, reading them spares a command in the lab, which costs far more.

import { readdirSync, readFileSync } from 'node:fs';
import { pidFile } from './daemons.ts';
import type { Daemon } from './scenario.ts';

/** Processes come and go while they are looked at. */
export function unlessGone<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

export const readIfThere = (path: string): string => unlessGone(() => readFileSync(path, 'latin1'), '');

export const listIfThere = (path: string): string[] => unlessGone(() => readdirSync(path), []);

/** Gives the process id, in the lab, of the shell that watches this daemon. It is 0 before that has started. */
export const pidOf = (root: string, daemon: Daemon): string =>
  readIfThere(root + pidFile(daemon)).trim() || '0';
