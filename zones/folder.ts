import type { Dirent } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sha256 } from '../common/digest.ts';
import { InputError } from '../common/input-error.ts';
import type { ZoneSet } from './build.ts';

/** This is far more than any zone that we write. */
const MAX_BYTES = 2 ** 28;

/** This is the last line of each file. It tells our own files, unchanged, from those that must not be overwritten. */
const checksumLine = (text: string) => `; written by rootlab zones ${sha256(text).slice(0, 16)}\n`;

async function hasValidChecksum(path: string): Promise<boolean> {
  if ((await stat(path)).size > MAX_BYTES) return false;
  const text = await readFile(path, 'utf8');
  return text.endsWith(checksumLine(text.slice(0, -checksumLine('').length)));
}

/** Hidden files, such as a file manager's, are never written or removed, so they are no obstacle. */
const visibleIn = async (dir: string): Promise<Dirent[]> =>
  (await readdir(dir, { withFileTypes: true })).filter(({ name }) => !name.startsWith('.'));

async function findOtherFile(dir: string): Promise<string | undefined> {
  for (const scheme of await visibleIn(dir)) {
    if (!scheme.isDirectory()) return scheme.name;
    for (const file of await visibleIn(join(dir, scheme.name))) {
      const path = join(scheme.name, file.name);
      if (!file.isFile() || !(await hasValidChecksum(join(dir, path)))) return path;
    }
  }
  return undefined;
}

const FAULTS: Record<string, string> = {
  ENOTDIR: 'it is not a folder',
  EACCES: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOENT: 'no folder can be made there',
};

/** Makes a path that cannot be used bad input. */
const refusal = (dir: string) => (error: NodeJS.ErrnoException) => {
  const fault = FAULTS[error.code ?? ''];
  throw fault ? new InputError(`Cannot write zones to ${dir}: ${fault}.`) : error;
};

/** Refuses a folder that holds anything but zones as `writeZones` left them. */
export async function checkZonesFolder(dir: string): Promise<void> {
  const foreign = await findOtherFile(dir).catch((error) =>
    error.code === 'ENOENT' ? undefined : refusal(dir)(error),
  );
  if (foreign === undefined) return;
  throw new InputError(
    `${dir} holds something else: ${JSON.stringify(foreign)} is not as rootlab zones wrote it. Choose a new or empty folder.`,
  );
}

/** Replaces one scheme's files in a checked folder. */
export async function writeZones(
  dir: string,
  scheme: string,
  { zones, hints, trustAnchor }: ZoneSet,
): Promise<void> {
  const files = new Map([
    ...zones.map(({ fileName, text }) => [fileName, text] as const),
    ['root.hints', hints],
    ['trust-anchor.ds', `${trustAnchor.ds}\n`],
    ['trust-anchor.key', `${trustAnchor.dnskey}\n`],
  ]);
  const folder = join(dir, scheme);
  const draft = join(folder, `.draft-${process.pid}`);
  await mkdir(folder, { recursive: true }).catch(refusal(dir));
  for (const [name, text] of files) {
    await writeFile(draft, text + checksumLine(text)).catch(refusal(dir));
    await rename(draft, join(folder, name));
  }
  for (const { name } of await visibleIn(folder)) if (!files.has(name)) await rm(join(folder, name));
}
