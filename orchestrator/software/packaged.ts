import { existsSync } from 'node:fs';
import { join } from 'node:path';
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

/** Gives the cache entry of a suite with the default families, or of one with only these families or packages. */
export const suiteEntry = (suite: string, ...only: string[]): string =>
  cachePath('suites', [suite, ...only].join('+'));

export const readSuite = (suite: string, ...only: string[]): Promise<Build[]> =>
  readEntry(suiteEntry(suite, ...only));

/** Gives the builds that `setup` has unpacked, by family and then by version. */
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

/** Finds a program under a prefix of a tree, and gives its path inside the tree. */
export const programUnder = (tree: string, prefix: string, name: string): string | undefined =>
  ['sbin', 'bin', '.']
    .map((folder) => join(prefix, folder, name))
    .find((path) => existsSync(join(tree, path)));

/** Finds a program such as `dig`, `dnssec-verify` or `kzonecheck` in the newest suite that has it. */
export async function toolFromSuite(name: string): Promise<Build> {
  for (const suite of SUITES.toReversed()) {
    const [build] = await readSuite(suite);
    const program = build && programUnder(build.tree, '/usr', name);
    if (program) return { ...build, id: name, driver: 'tool', version: suite, program };
  }
  throw new Error(`No unpacked suite has ${name}. Run "rootlab setup".`);
}
