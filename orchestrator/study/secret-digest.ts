import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { digest } from '../../common/digest.ts';
import { cachePath } from '../paths.ts';

function readSecret(): Buffer {
  const path = cachePath('confidential.key');
  if (!existsSync(path)) {
    const draft = `${path}.${process.pid}`;
    mkdirSync(cachePath(), { recursive: true });
    writeFileSync(draft, randomBytes(32), { mode: 0o600 });
    try {
      linkSync(draft, path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    } finally {
      rmSync(draft);
    }
  }
  return readFileSync(path);
}

/** There are few possible set-ups, so a plain digest of a confidential one could be found by trying them all. */
export const secretDigest = (data: unknown): string =>
  createHmac('sha256', readSecret()).update(digest(data)).digest('hex').slice(0, 16);
