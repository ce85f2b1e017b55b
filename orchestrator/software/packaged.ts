import { cachePath } from '../paths.ts';
import type { Build } from './build.ts';
import { FAMILIES } from './drivers/index.ts';
import { readEntry } from './manifest.ts';

/** Debian 11, 12 and 13, oldest first. */
export const SUITES = ['bullseye', 'bookworm', 'trixie'];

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
