import { InputError } from '../../../common/input-error.ts';
import type { Build } from '../build.ts';
import { bind } from './bind.ts';
import { custom } from './custom.ts';
import type { Launch, ResolverDriver, ResolverOptions, ServerDriver } from './driver.ts';
import type { Family } from './family.ts';
import { knot } from './knot.ts';
import { knotResolver } from './knot-resolver.ts';
import { nsd } from './nsd.ts';
import { pdnsRecursor } from './pdns-recursor.ts';
import { unbound } from './unbound.ts';

/** In the order in which builds are listed. */
export const FAMILIES: Family[] = [bind, unbound, pdnsRecursor, knotResolver, nsd, knot];

const RESOLVERS = [...FAMILIES.flatMap((family) => family.resolver ?? []), custom];
const SERVERS = FAMILIES.flatMap((family) => family.server ?? []);

/** A definition will do as well as a build. */
type Driven = Pick<Build, 'driver'> & Partial<Pick<Build, 'id'>>;

function driverOf<Driver extends { name: string }>(drivers: Driver[], build: Driven, role: string): Driver {
  const driver = drivers.find(({ name }) => name === build.driver);
  if (driver) return driver;
  const names = drivers.map(({ name }) => name).join(', ');
  throw new InputError(`${build.id ?? build.driver} cannot be a ${role}. Drivers that can: ${names}.`);
}

export const canResolve = (build: Driven): boolean => RESOLVERS.some(({ name }) => name === build.driver);
export const canServe = (build: Driven): boolean => SERVERS.some(({ name }) => name === build.driver);

export const withFolder = (build: Build, dir: string): Build => ({
  ...build,
  config: build.config?.map((line) => line.replace(/\{\{\s*dir\s*\}\}/g, dir)),
});

function withOwnFiles({ id, files = {} }: Build, launch: Launch): Launch {
  const taken = Object.keys(files).find((name) => Object.hasOwn(launch.files, name));
  if (taken) throw new InputError(`${id}: its driver writes a file named ${taken}. Give yours another name.`);
  return { ...launch, files: { ...launch.files, ...files } };
}

export function serverDriver(driven: Driven): ServerDriver {
  const driver = driverOf(SERVERS, driven, 'root server');
  return {
    ...driver,
    launch: (build, options) => withOwnFiles(build, driver.launch(withFolder(build, options.dir), options)),
  };
}

/** A resolver that trusted both would validate, whatever became of its own anchor. */
function withOneAnchor({ id, ownAnchor }: Build, options: ResolverOptions): ResolverOptions {
  if (!ownAnchor) return options;
  if (options.anchorMode || options.validate === false)
    throw new InputError(
      `${id} has a trust anchor in its config, and this experiment needs to set that itself.`,
    );
  return { ...options, trustAnchor: [], anchorMode: 'static' };
}

/** A variant cannot know which addresses it gets in a cell, and may have to name them. */
function withOwnAddresses(build: Build, { address }: ResolverOptions): Build {
  const fill = (line: string) => line.replaceAll('{{ipv4}}', address[4]).replaceAll('{{ipv6}}', address[6]);
  return { ...build, config: build.config?.map(fill) };
}

export function resolverDriver(driven: Driven): ResolverDriver {
  const driver = driverOf(RESOLVERS, driven, 'resolver');
  const launch = (build: Build, options: ResolverOptions) => {
    const filled = withFolder(withOwnAddresses(build, options), options.dir);
    const localRoot = driver.localRoot(build) ? options.localRoot : undefined;
    return withOwnFiles(build, driver.launch(filled, withOneAnchor(build, { ...options, localRoot })));
  };
  return { ...driver, launch };
}
