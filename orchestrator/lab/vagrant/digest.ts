import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const digest = (value: unknown, length = 12): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, length);

/** Changes whenever a file under the folder does. */
export function digestFolder(dir: string): string {
  const names = readdirSync(dir, { recursive: true, encoding: 'utf8' }).sort();
  const files = names.filter((name) => statSync(join(dir, name)).isFile());
  return digest(files.map((name) => [name, readFileSync(join(dir, name), 'utf8')]));
}
