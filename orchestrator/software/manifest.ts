import { access, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Build } from './build.ts';

/** A cache entry with builds is a folder that holds this manifest and a tree. */
const MANIFEST = 'manifest.json';
export const treeOf = (entry: string): string => join(entry, 'tree');

/** The manifest holds no path of the cache, so the cache can be moved. */
export const writeManifest = (entry: string, builds: Build[]): Promise<void> =>
  writeFile(
    join(entry, MANIFEST),
    JSON.stringify(builds, (key, value) => (key === 'tree' ? undefined : value), 2),
  );

/** Gives the builds in a cache entry. A damaged entry has none, and so is made again. */
export async function readEntry(entry: string): Promise<Build[]> {
  const tree = treeOf(entry);
  try {
    const builds: Omit<Build, 'tree'>[] = JSON.parse(await readFile(join(entry, MANIFEST), 'utf8'));
    await Promise.all(builds.map(({ program }) => access(join(tree, program))));
    return builds.map((build) => ({ ...build, tree }));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined || code === 'ENOENT' || code === 'ENOTDIR') return [];
    throw new Error(`Cannot read ${entry} (${code}). Set ROOTLAB_CACHE to a folder of your own.`);
  }
}
