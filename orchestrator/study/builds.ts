import { buildMatcher, matcher } from '../../analysis/results/names.ts';
import { InputError } from '../../common/input-error.ts';
import type { Build } from '../software/build.ts';
import { canResolve, canServe, isSelectable, OPTIONAL_FAMILIES } from '../software/drivers/index.ts';
import { newestSuiteOf, packagedBuilds, readSuite } from '../software/packaged.ts';
import { provideBuild } from '../software/provide.ts';
import { buildFromSuite } from '../software/unpack.ts';
import type { Catalogue } from './catalogue.ts';
import { noMatch } from './select.ts';

/** A study chooses among these builds. A defined or optional one is fetched or compiled only when it is used. */
export interface BuildChoice {
  /** This is a packaged build's id, or its family until it is fetched. A defined build has the file's name for it. */
  name: string;
  driver: string;
  /** A study or local file defines it. */
  defined: boolean;
  /** It is of an optional family, so it runs only if a pattern names it. */
  optional?: boolean;
  provide(): Promise<Build>;
}

function once(provide: () => Promise<Build>): () => Promise<Build> {
  let build: Promise<Build> | undefined;
  return () => (build ??= provide());
}

export async function listBuilds({ defined }: Catalogue): Promise<BuildChoice[]> {
  const log = console.error;
  const choices: BuildChoice[] = [];
  for (const build of await packagedBuilds()) {
    choices.push({ name: build.id, driver: build.driver, defined: false, provide: async () => build });
  }
  for (const family of OPTIONAL_FAMILIES.filter(isSelectable)) {
    const [fetched] = await readSuite(newestSuiteOf(family), family.name);
    const provide = once(() => buildFromSuite(family, log));
    const name = fetched?.id ?? family.name;
    choices.push({ name, driver: family.name, defined: false, optional: true, provide });
  }
  for (const { id, value, baseDir } of defined.builds) {
    if (!value) continue;
    const provide = once(() => provideBuild(id, value, { baseDir, log }));
    choices.push({ name: id, driver: value.driver, defined: true, provide });
  }
  return choices;
}

/** A defined build has no id until it is compiled, so only its name chooses it, or an id that ends in that. */
function named(pattern: string): (choice: BuildChoice) => boolean {
  const [matches, isPackaged] = [matcher(pattern), buildMatcher(pattern)];
  const isOwn = (name: string) => matches(name) || pattern.trim().toLowerCase().endsWith(`+${name}`);
  return ({ name, driver, defined }) => (defined ? isOwn(name) : isPackaged(name, driver));
}

/** Without a pattern, gives the default resolvers. `all` adds the defined ones, and fetches no optional one. */
export function selectResolvers(builds: BuildChoice[], pattern?: string): BuildChoice[] {
  const resolvers = builds.filter(canResolve);
  if (pattern === undefined) return resolvers.filter(({ defined, optional }) => !defined && !optional);
  const found = resolvers.filter(
    pattern.toLowerCase() === 'all' ? ({ optional }) => !optional : named(pattern),
  );
  if (found.length > 0) return found;
  throw noMatch('resolver', pattern, [...resolvers.map(({ name }) => name), 'all']);
}

/** Takes the first pattern that matches a server, and gives the newest packaged build that it matches. */
export function selectServerBuild(builds: BuildChoice[], patterns: string[]): BuildChoice {
  const servers = builds.filter(canServe);
  for (const pattern of patterns) {
    const found = servers.filter(named(pattern));
    const best = found.findLast(({ defined }) => !defined) ?? found[0];
    if (best) return best;
  }
  const choices = servers.map(({ name }) => name).join(', ');
  throw new InputError(`No server build matches ${patterns.join(' or ')}. Choose from ${choices}.`);
}
