import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import { isWritable, remove } from '../../common/files.ts';

/** Prints one line of progress. */
export type Log = (line: string) => void;

/** The lock is released even if rootlab is killed, because the shell that holds it ends with its input. */
async function withLock(file: string, onWait: () => void, work: () => Promise<void>): Promise<void> {
  const script = 'exec 9>>"$1"; flock -n 9 || { echo wait; flock 9; }; echo held; read -r _ || true';
  const holder = execa('/bin/sh', ['-ec', script, 'lock', file], { reject: false });
  for await (const line of holder) {
    if (line === 'wait') onWait();
    else await work().finally(() => holder.stdin.end());
  }
  const { stdout, stderr } = await holder;
  if (!stdout.includes('held')) throw new Error(`Cannot lock ${file}: ${stderr}`);
}

interface FillOptions {
  /** Tells whether the entry can be used as it is. */
  ready(): boolean | Promise<boolean>;
  /** Fills an empty folder, which then becomes the entry. */
  fill(dir: string): Promise<void>;
  log: Log;
}

/** Under `cachedOnly`, this is thrown in place of unpacking or compiling. */
export class NotCachedError extends Error {}

const cachedOnlyScope = new AsyncLocalStorage<true>();

/** Runs `work`, and makes it fail where it would otherwise unpack or compile. */
export const cachedOnly = <T>(work: () => T): T => cachedOnlyScope.run(true, work);

/** Makes a folder of the cache once. It appears whole or not at all, even if processes race or are killed. */
export async function fillOnce(entry: string, { ready, fill, log }: FillOptions): Promise<void> {
  if (await ready()) return;
  if (cachedOnlyScope.getStore()) throw new NotCachedError(`${basename(entry)} is not in the cache yet.`);
  const parent = dirname(entry);
  if (!isWritable(parent)) {
    throw new Error(`Cannot write to ${parent}. Set ROOTLAB_CACHE to a folder of your own.`);
  }
  await mkdir(parent, { recursive: true });
  const prefix = `.${basename(entry)}.partial-`;
  const onWait = () => log('waiting for another rootlab that is making it');
  await withLock(join(parent, `.${basename(entry)}.lock`), onWait, async () => {
    if (await ready()) return;
    for (const name of await readdir(parent)) if (name.startsWith(prefix)) await remove(join(parent, name));
    const partial = join(parent, `${prefix}${process.pid}`);
    const damaged = `${partial}-old`;
    try {
      await mkdir(partial);
      await fill(partial);
      if (existsSync(entry)) await rename(entry, damaged);
      await rename(partial, entry);
    } finally {
      await Promise.all([partial, damaged].map(remove));
    }
  });
}
