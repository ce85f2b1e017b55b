import { buildMatcher } from '../../analysis/results/names.ts';
import { digest } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import { withAbsolutePaths } from './absolute-paths.ts';
import type { Build } from './build.ts';
import type { Log } from './cache-entry.ts';
import { checkConfigPaths, namesRootAnchor } from './config-paths.ts';
import type { BuildDefinition } from './definition.ts';
import type { Family } from './drivers/family.ts';
import { fillConfig, findFamily, OPTIONAL_FAMILIES } from './drivers/index.ts';
import { buildFromCommand } from './from-command.ts';
import { buildFromPath } from './from-path.ts';
import { digestFiles, readOwnFiles } from './own-files.ts';
import { packagedBuilds } from './packaged.ts';
import { buildFromSource } from './source/compile.ts';
import { buildFromSuite } from './unpack.ts';

/** A name becomes part of an id, and so of paths and configs. */
const NAME = /^[A-Za-z0-9][\w.-]{0,47}$/;

/** Gives the newest packaged build that `base` names. */
async function findBase(base: string, family: Family, log: Log): Promise<Build> {
  const isOptional = OPTIONAL_FAMILIES.includes(family);
  const all = isOptional ? [await buildFromSuite(family, log)] : await packagedBuilds();
  const builds = all.filter(({ driver }) => driver === family.name);
  const build = builds.findLast(({ id, driver }) => buildMatcher(base)(id, driver));
  if (build) return build;
  throw new InputError(`Unknown base "${base}". Choose from ${builds.map(({ id }) => id).join(', ')}.`);
}

async function provideProgram(definition: BuildDefinition, log: Log): Promise<Build> {
  const { base, path, source, suite } = definition;
  const family = findFamily(definition);
  if (!family) return buildFromCommand(definition, log);
  if (base) return findBase(base, family, log);
  if (path) return buildFromPath(family, path);
  if (source) return buildFromSource(family, source, log);
  return buildFromSuite(family, log, suite);
}

/**
 * Finds, unpacks or compiles a defined build. Its id is `<family>-<version>+<name>`, or just the name
 * if that already starts with `<family>-<version>-`. Relative paths start at `baseDir`.
 */
export async function provideBuild(
  name: string,
  definition: BuildDefinition,
  context: { baseDir: string; log: Log },
): Promise<Build> {
  if (!NAME.test(name)) {
    throw new InputError(
      `Build ${JSON.stringify(name)}: a name has up to 48 letters, digits and ". _ -", and starts with a letter or digit.`,
    );
  }
  try {
    const absolute = withAbsolutePaths(definition, context.baseDir);
    const files = absolute.files && readOwnFiles(absolute.files);
    const base = await provideProgram(absolute, (line) => context.log(`${name}: ${line}`));
    const { config } = definition;
    // A custom build's variables are part of its template.
    const env = base.custom ? undefined : definition.env;
    const id = name.startsWith(`${base.id}-`) ? name : `${base.id}+${name}`;
    const optional = [files && digestFiles(files), env].filter(Boolean);
    const fingerprint = digest([base.fingerprint, config ?? [], ...optional]);
    const build = {
      ...base,
      id,
      name,
      config,
      files,
      fingerprint,
      ...(env && { env: { ...base.env, ...env } }),
    };
    findFamily(build)?.checkConfig?.(fillConfig(build, { dir: '/' }));
    // rootlab cannot know what a custom program does with a path.
    if (build.custom) return build;
    checkConfigPaths(build);
    return namesRootAnchor(build) ? { ...build, ownAnchor: true } : build;
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`Build "${name}": ${error.message}`);
    throw error;
  }
}
