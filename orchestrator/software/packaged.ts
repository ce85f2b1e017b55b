import { cachePath } from '../paths.ts';
import type { Build } from './build.ts';
import type { Family } from './drivers/family.ts';
import { DEFAULT_FAMILIES } from './drivers/index.ts';
import { readEntry } from './manifest.ts';

/** `setup` unpacks these: Debian 11, 12 and 13, oldest first. */
export const SUITES = ['bullseye', 'bookworm', 'trixie'];

export const suitesOf = ({ suites = SUITES }: Family): string[] => suites;

/** An optional family's packaged build comes from this suite. */
export const newestSuiteOf = (family: Family): string => suitesOf(family).at(-1) ?? '';

/** The cache entry of a suite with the default families, or of one with only these families or packages. */
export const suiteEntry = (suite: string, ...only: string[]): string =>
  cachePath('suites', [suite, ...only].join('+'));

export const readSuite = (suite: string, ...only: string[]): Promise<Build[]> =>
  readEntry(suiteEntry(suite, ...only));

/** The builds that `setup` has unpacked, by family and then by version. */
export async function packagedBuilds(): Promise<Build[]> {
  const builds = (await Promise.all(SUITES.map((suite) => readSuite(suite)))).flat();
  // If two suites hold one version, the newer suite's build is kept.
  const unique = [...new Map(builds.map((build) => [build.id, build])).values()];
  return DEFAULT_FAMILIES.flatMap(({ name }) =>
    unique
      .filter((build) => build.driver === name)
      .sort((a, b) => a.version.localeCompare(b.version, 'en', { numeric: true })),
  );
}
