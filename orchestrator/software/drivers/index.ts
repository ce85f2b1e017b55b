import { InputError } from '../../../common/input-error.ts';
import type { Build } from '../build.ts';
import { bind } from './bind.ts';
import { custom } from './custom.ts';
import type { Launch, ResolverDriver, ResolverOptions, ServerDriver } from './driver.ts';
import type { Family } from './family.ts';
import { knot } from './knot.ts';
import { knotResolver } from './knot-resolver.ts';
import { deadwood, dnscache, dqcache, hickory } from './more-resolvers.ts';
import { nsd } from './nsd.ts';
import { pdnsRecursor } from './pdns-recursor.ts';
import { dnsmasq, glibc, systemdResolved } from './stubs.ts';
import { unbound } from './unbound.ts';

/** `setup` unpacks these, and their resolvers make up the default sweep. Builds are listed in this order. */
export const DEFAULT_FAMILIES = [bind, unbound, pdnsRecursor, knotResolver, nsd, knot];

/** Each of these is fetched when a run first chooses it. */
export const OPTIONAL_FAMILIES = [hickory, dnscache, dqcache, deadwood, glibc, dnsmasq, systemdResolved];

export const FAMILIES = [...DEFAULT_FAMILIES, ...OPTIONAL_FAMILIES];

/** Whether a study may choose or define its builds. */
export const isSelectable = ({ isLibrary }: Family): boolean => !isLibrary;

/** A build, or the definition of one. */
type DriverRef = Pick<Build, 'driver'> & Partial<Pick<Build, 'id'>>;

/** A `custom` build has no family. */
export const findFamily = ({ driver }: DriverRef): Family | undefined =>
  FAMILIES.find(({ name }) => name === driver);

export const forwardsOnly = (build: Build): boolean =>
  Boolean(findFamily(build)?.forwardsOnly ?? build.custom?.forwards);

const findResolver = (ref: DriverRef) => (ref.driver === 'custom' ? custom : findFamily(ref)?.resolver);

export const canResolve = (ref: DriverRef): boolean => findResolver(ref) !== undefined;
export const canServe = (ref: DriverRef): boolean => findFamily(ref)?.server !== undefined;

/** The values that `driver` may have in a build's definition. */
export const DRIVER_NAMES = [...FAMILIES.filter(isSelectable).map(({ name }) => name), 'custom'];

function wrongRole({ id, driver }: DriverRef, role: string, can: (ref: DriverRef) => boolean): InputError {
  const names = DRIVER_NAMES.filter((name) => can({ driver: name })).join(', ');
  return new InputError(`${id ?? driver} cannot be a ${role}. Drivers that can: ${names}.`);
}

/** Fills in the placeholders of a build's extra config, such as `{{dir}}`, that have a value. */
export function fillConfig(build: Build, values: { dir: string; ipv4?: string; ipv6?: string }): Build {
  const fill = (text: string, name: keyof typeof values) => values[name] ?? text;
  return {
    ...build,
    config: build.config?.map((line) => line.replace(/\{\{\s*(dir|ipv[46])\s*\}\}/g, fill)),
  };
}

function withOwnFiles({ id, files = {} }: Build, launch: Launch): Launch {
  const taken = Object.keys(files).find((name) => Object.hasOwn(launch.files, name));
  if (taken) throw new InputError(`${id}: its driver writes a file named ${taken}. Give yours another name.`);
  return { ...launch, files: { ...launch.files, ...files } };
}

export function serverDriver(ref: DriverRef): ServerDriver {
  const driver = findFamily(ref)?.server;
  if (!driver) throw wrongRole(ref, 'root server', canServe);
  return {
    launch: (build, options) => withOwnFiles(build, driver.launch(fillConfig(build, options), options)),
  };
}

/** Leaves the lab's anchor out if the build has its own. With both, it would validate even when its own failed. */
function withOneAnchor({ id, ownAnchor }: Build, options: ResolverOptions): ResolverOptions {
  if (!ownAnchor) return options;
  if (options.anchorMode || options.validate === false)
    throw new InputError(
      `${id} has a trust anchor in its config, and this experiment needs to set that itself.`,
    );
  return { ...options, trustAnchor: [], anchorMode: 'static' };
}

const DRIVER_DEFAULTS = {
  followsKeys: false,
  takesAnchor: () => true,
  departures: () => [],
  localRoot: () => undefined,
};

export function resolverDriver(ref: DriverRef): Required<ResolverDriver> {
  const found = findResolver(ref);
  if (!found) throw wrongRole(ref, 'resolver', canResolve);
  const driver = { ...DRIVER_DEFAULTS, ...found };
  const launch = (build: Build, options: ResolverOptions) => {
    const { dir, address, forwardTo } = options;
    if (forwardsOnly(build) && !forwardTo)
      throw new InputError(`${build.id} only forwards, and this run has no resolver for it to ask.`);
    const filled = fillConfig(build, { dir, ipv4: address[4], ipv6: address[6] });
    const localRoot = driver.localRoot(build) ? options.localRoot : undefined;
    return withOwnFiles(build, driver.launch(filled, withOneAnchor(build, { ...options, localRoot })));
  };
  return { ...driver, launch };
}
