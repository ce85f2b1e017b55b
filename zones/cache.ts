import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';

const underway = new Map<string, Promise<void>>();

async function publish(dir: string, fill: (draft: string) => Promise<void>): Promise<void> {
  await mkdir(dirname(dir), { recursive: true });
  const draft = await mkdtemp(join(dirname(dir), '.draft-'));
  try {
    await fill(draft);
    await rename(draft, dir).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOTEMPTY' && error.code !== 'EEXIST') throw error;
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/**
 * Makes the folder `dir` unless it exists. It appears whole or not at all, and never changes: of two
 * processes that make it at once the first wins, so both go on with the same keys.
 */
export async function makeOnce(dir: string, fill: (draft: string) => Promise<void>): Promise<void> {
  if (existsSync(dir)) return;
  if (!underway.has(dir))
    underway.set(
      dir,
      publish(dir, fill).finally(() => underway.delete(dir)),
    );
  await underway.get(dir);
}
