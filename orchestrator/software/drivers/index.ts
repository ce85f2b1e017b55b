import { InputError } from '../../../analysis/input-error.ts';
import type { Build } from '../build.ts';
import { bind } from './bind.ts';
import { custom } from './custom.ts';
import type { ResolverDriver, ResolverOptions, ServerDriver } from './driver.ts';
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
export const serverDriver = (build: Driven): ServerDriver => driverOf(SERVERS, build, 'root server');

/** A variant cannot know which addresses it gets in a cell, and may have to name them. */
function withOwnAddresses(build: Build, { address }: ResolverOptions): Build {
  const fill = (line: string) => line.replaceAll('{{ipv4}}', address[4]).replaceAll('{{ipv6}}', address[6]);
  return { ...build, config: build.config?.map(fill) };
}

export function resolverDriver(driven: Driven): ResolverDriver {
  const driver = driverOf(RESOLVERS, driven, 'resolver');
  return { ...driver, launch: (build, options) => driver.launch(withOwnAddresses(build, options), options) };
}
