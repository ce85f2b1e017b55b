import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const sha256 = (data: string | Buffer): string => createHash('sha256').update(data).digest('hex');

export async function sha256OfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

const sortKeys = (_: string, value: unknown) =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** Gives a short hash that is the same for equal data, whatever the order of its keys. */
export const digest = (data: unknown, length = 16): string =>
  sha256(JSON.stringify(data, sortKeys)).slice(0, length);

/** Gives a hash that changes whenever a file under the folder does. */
export function digestFolder(dir: string): string {
  const names = readdirSync(dir, { recursive: true, encoding: 'utf8' }).sort();
  const files = names.filter((name) => statSync(join(dir, name)).isFile());
  return digest(files.map((name) => [name, readFileSync(join(dir, name), 'utf8')]));
}

/** A file's name has at most 255 bytes, and needs room for an ending. */
const MAX_IN_FILE_NAME = 200;

/** An absolute name as part of a file's name: itself or, if that is too long, its start and a digest. */
export const forFileName = (name: string): string =>
  name.length <= MAX_IN_FILE_NAME ? name : `${name.slice(0, 100)}_${sha256(name).slice(0, 16)}.`;
