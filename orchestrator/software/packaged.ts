import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cachePath } from '../paths.ts';
import type { Build } from './build.ts';
import { FAMILIES } from './drivers/index.ts';

/** Debian 11, 12 and 13, oldest first. */
export const SUITES = ['bullseye', 'bookworm', 'trixie'];

export const MANIFEST = 'manifest.json';

/** What a cache entry says of a build. It holds no path of the cache, so the cache can be moved. */
export type StoredBuild = Omit<Build, 'tree'>;

/** The builds in a cache entry; none if it is not there. */
export async function readEntry(dir: string): Promise<Build[]> {
  try {
    const builds: StoredBuild[] = JSON.parse(await readFile(join(dir, MANIFEST), 'utf8'));
    return builds.map((build) => ({ ...build, tree: join(dir, 'tree') }));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A damaged manifest counts as none, so that the entry is made again.
    if (code === undefined || code === 'ENOENT' || code === 'ENOTDIR') return [];
    throw error;
  }
}

export const readSuite = (suite: string): Promise<Build[]> => readEntry(cachePath('suites', suite));

/** The resolvers and servers of the suites that are set up, by family and then by version. */
export async function packagedBuilds(): Promise<Build[]> {
  const builds = (await Promise.all(SUITES.map(readSuite))).flat();
  // Should two suites ever hold one version, the newer suite's build stands for it.
  const unique = [...new Map(builds.map((build) => [build.id, build])).values()];
  return FAMILIES.flatMap(({ name }) =>
    unique
      .filter((build) => build.driver === name)
      .sort((a, b) => a.version.localeCompare(b.version, 'en', { numeric: true })),
  );
}
