import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { withTempDir } from '../common/files.ts';

const underway = new Map<string, Promise<void>>();

async function publish(dir: string, fill: (draft: string) => Promise<void>): Promise<void> {
  await mkdir(dirname(dir), { recursive: true });
  await withTempDir(join(dirname(dir), '.draft-'), async (draft) => {
    await fill(draft);
    await rename(draft, dir).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOTEMPTY' && error.code !== 'EEXIST') throw error;
    });
  });
}

/**
 * Makes the folder `dir` unless it exists. It appears whole or not at all, and never changes: of two
 * processes that make it at once the first wins, so both go on with the same keys.
 */
export async function makeOnce(dir: string, fill: (draft: string) => Promise<void>): Promise<void> {
  if (existsSync(dir)) return;
  const job = underway.get(dir) ?? publish(dir, fill).finally(() => underway.delete(dir));
  underway.set(dir, job);
  await job;
}
