import { buildMatcher, matcher } from '../../analysis/results/names.ts';
import { InputError } from '../../common/input-error.ts';
import type { Build } from '../software/build.ts';
import { canResolve, canServe } from '../software/drivers/index.ts';
import { packagedBuilds } from '../software/packaged.ts';
import { provideBuild } from '../software/provide.ts';
import type { Catalogue } from './catalogue.ts';
import { noMatch } from './select.ts';

/** A build that a study may choose. One that a file defines is only fetched or compiled when it is used. */
export interface BuildChoice {
  /** A packaged build's id, or a defined one's name. */
  name: string;
  driver: string;
  defined: boolean;
  provide(): Promise<Build>;
}

export async function listBuilds({ defined }: Catalogue): Promise<BuildChoice[]> {
  const packaged = (await packagedBuilds()).map((build) => ({
    name: build.id,
    driver: build.driver,
    defined: false,
    provide: async () => build,
  }));
  const own = defined.builds.flatMap(({ id, value, baseDir }) => {
    if (!value) return [];
    let build: Promise<Build> | undefined;
    const provide = () => {
      build ??= provideBuild(id, value, { baseDir, log: (line) => console.error(line) });
      return build;
    };
    return [{ name: id, driver: value.driver, defined: true, provide }];
  });
  return [...packaged, ...own];
}

/** A defined build has no id until it is compiled, so only its name chooses it, or an id that ends in that. */
function named(pattern: string): (choice: BuildChoice) => boolean {
  const [matches, isPackaged] = [matcher(pattern), buildMatcher(pattern)];
  const isOwn = (name: string) => matches(name) || pattern.trim().toLowerCase().endsWith(`+${name}`);
  return ({ name, driver, defined }) => (defined ? isOwn(name) : isPackaged(name, driver));
}

/** Without a pattern, the packaged resolvers. */
export function selectResolvers(builds: BuildChoice[], pattern?: string): BuildChoice[] {
  const resolvers = builds.filter(canResolve);
  if (pattern === undefined) return resolvers.filter(({ defined }) => !defined);
  const found = pattern.toLowerCase() === 'all' ? resolvers : resolvers.filter(named(pattern));
  if (found.length > 0) return found;
  throw noMatch('resolver', pattern, [...resolvers.map(({ name }) => name), 'all']);
}

/** The first of the patterns that names a server here, and of its matches the newest packaged one. */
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
