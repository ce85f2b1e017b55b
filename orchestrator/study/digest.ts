import { createHash, createHmac, randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cachePath } from '../paths.ts';

const sortKeys = (_: string, value: unknown) =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** The same for equal data, whatever the order of its keys. */
export const digest = (data: unknown): string =>
  createHash('sha256').update(JSON.stringify(data, sortKeys)).digest('hex').slice(0, 16);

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
