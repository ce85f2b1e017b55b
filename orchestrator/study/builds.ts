import { tmpdir } from 'node:os';
import { buildMatcher, matcher } from '../../analysis/results/names.ts';
import { digest } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import { withAbsolutePaths } from '../software/absolute-paths.ts';
import type { Build } from '../software/build.ts';
import {
  canResolve,
  canServe,
  forwardsOnly,
  isSelectable,
  OPTIONAL_FAMILIES,
} from '../software/drivers/index.ts';
import { templateOf } from '../software/from-command.ts';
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
  /** A dry run checks this in place of a build that is not fetched yet. */
  standIn?(): Promise<Build>;
}

function once(provide: () => Promise<Build>): () => Promise<Build> {
  let build: Promise<Build> | undefined;
  return () => (build ??= provide());
}

/** One build with one config forwards for all, so that rows differ only in the resolver under test. */
const FORWARDER = [/^unbound-1\.17\./, /^unbound-/];

/** Gives the recursive resolver that others forward to. */
export function provideUpstream(builds: BuildChoice[]): Promise<Build> {
  const [choice] = FORWARDER.flatMap((id) => builds.filter(({ name, defined }) => !defined && id.test(name)));
  if (!choice) throw new Error('The forwarder is a packaged Unbound, and there is none. Run rootlab setup.');
  return choice.provide();
}

/** Gives a build that only forwards its upstream, which is part of its identity. */
export async function withUpstream(build: Build, builds: BuildChoice[]): Promise<Build> {
  if (!forwardsOnly(build)) return build;
  const upstream = await provideUpstream(builds);
  return { ...build, upstream, fingerprint: digest([build.fingerprint, upstream.fingerprint]) };
}

const UNFETCHED = { version: 'unknown', origin: '', fingerprint: '', tree: tmpdir(), program: '/' };

export async function listBuilds({ defined }: Catalogue): Promise<BuildChoice[]> {
  const log = console.error;
  const choices: BuildChoice[] = [];
  for (const build of await packagedBuilds()) {
    choices.push({ name: build.id, driver: build.driver, defined: false, provide: async () => build });
  }
  const complete = (build: Build) => withUpstream(build, choices);
  for (const family of OPTIONAL_FAMILIES.filter(isSelectable)) {
    const [fetched] = await readSuite(newestSuiteOf(family), family.name);
    const provide = once(() => buildFromSuite(family, log).then(complete));
    const standIn = () => complete({ ...UNFETCHED, id: family.name, driver: family.name });
    const name = fetched?.id ?? family.name;
    choices.push({ name, driver: family.name, defined: false, optional: true, provide, standIn });
  }
  for (const { id, value, baseDir } of defined.builds) {
    if (!value) continue;
    const provide = once(() => provideBuild(id, value, { baseDir, log }).then(complete));
    const { driver, config } = value;
    const standIn = async () =>
      complete({
        ...UNFETCHED,
        id,
        driver,
        config,
        custom: await templateOf(withAbsolutePaths(value, baseDir)),
      });
    choices.push({ name: id, driver, defined: true, provide, ...(driver === 'custom' && { standIn }) });
  }
  return choices;
}

/** A defined build has no id until it is compiled, so only its name chooses it, or an id that ends in that. */
function named(pattern: string): (choice: BuildChoice) => boolean {
  const [matches, isPackaged] = [matcher(pattern), buildMatcher(pattern)];
  const isOwn = (name: string) => matches(name) || pattern.trim().toLowerCase().endsWith(`+${name}`);
  return ({ name, driver, defined }) => (defined ? isOwn(name) : isPackaged(name, driver));
}

/** An optional build has no version until it is fetched, so till then any release of its family names it. */
function namesOptional(word: string): (choice: BuildChoice) => boolean {
  return (choice) =>
    word === 'more' ||
    named(word)(choice) ||
    (choice.name === choice.driver && word.startsWith(`${choice.driver}-`));
}

/** Without a pattern, gives the default resolvers. A pattern chooses optional ones only if it names no other. */
export function selectResolvers(builds: BuildChoice[], pattern?: string): BuildChoice[] {
  const resolvers = builds.filter(canResolve);
  const usual = resolvers.filter(({ optional }) => !optional);
  if (pattern === undefined) return usual.filter(({ defined }) => !defined);
  const word = pattern.trim().toLowerCase();
  const optional = resolvers.filter((choice) => choice.optional).filter(namesOptional(word));
  const found = [word === 'all' ? usual : usual.filter(named(word)), optional].find(
    ({ length }) => length > 0,
  );
  if (found) return found;
  throw noMatch('resolver', pattern, [...resolvers.map(({ name }) => name), 'all', 'more']);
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
