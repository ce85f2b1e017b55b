import { type AddressPair, both } from '../../../common/address-pair.ts';
import { addressesInHints } from '../../definition/hints.ts';
import type { Host } from '../../lab/lab.ts';
import { resolverAddress, serverAddress } from '../../lab/network.ts';
import { LAB_DIR } from '../../paths.ts';
import { runScript, type ZoneFile } from '../../runner/actions/action.ts';
import { ownHostName, withOwnHosts } from '../../runner/own-hosts.ts';
import { daemonDir, type ResolverDaemon, type Scenario, type SharedLabSlot } from '../../runner/scenario.ts';
import type { Build } from '../../software/build.ts';
import type { ResolverOptions, ServerOptions } from '../../software/drivers/driver.ts';
import { findFamily, forwardsOnly, resolverDriver, serverDriver } from '../../software/drivers/index.ts';
import { launchWholeConfig } from './whole-config.ts';

export const RESOLVERS_HOST = 'resolvers';
export const HELPER_HOST = 'helper';

export type Zone = ZoneFile;

const firstIndexOf = (slot?: SharedLabSlot) => (slot ? slot.index * slot.size : 0) - 1;

export const emptyScenario = (slot?: SharedLabSlot): Scenario => ({
  slot,
  hosts: [
    {
      name: slot ? `${RESOLVERS_HOST}-${slot.index}` : RESOLVERS_HOST,
      network: 'resolvers',
      // The host sends from here by default, so a resolver that ignores its own address is noticed.
      addresses: both(resolverAddress(firstIndexOf(slot))),
      mtu: 1500,
      builds: [],
    },
  ],
  files: {},
  gateway: { routes: [], clamps: [], faults: [] },
  servers: [],
  resolvers: [],
  supporting: [],
  beforeResolvers: [],
  actions: [],
  untimedActions: [],
  lossy: false,
  record: { tests: [], notes: [], others: {} },
});

export const resolversHost = ({ hosts }: Scenario): Host => hosts[0] as Host;

/** Gives the host of this name, and makes it if there is none yet. */
export function ensureHost(scenario: Scenario, name: string, traits: Partial<Host> = {}): Host {
  const known = scenario.hosts.find((host) => host.name === name);
  if (known) return known;
  const host: Host = { name, network: 'servers', addresses: [], mtu: 1500, builds: [], ...traits };
  scenario.hosts.push(host);
  return host;
}

/** Gives a host the next free pair of addresses on its network, for a daemon of this build. */
export function allocateAddress(scenario: Scenario, host: Host, build?: Build): AddressPair {
  const taken = scenario.hosts.filter(({ network }) => network === host.network).flatMap((h) => h.addresses);
  const index = taken.length / 2;
  const address =
    host.network === 'servers' ? serverAddress(index) : resolverAddress(firstIndexOf(scenario.slot) + index);
  host.addresses.push(...both(address));
  if (build && !host.builds.includes(build)) host.builds.push(build);
  return address;
}

/** Puts a file that daemons share in the lab, and gives its path there. */
export function addFile(scenario: Scenario, name: string, content: string | Buffer): string {
  scenario.files[name] = content;
  return `${LAB_DIR}/${name}`;
}

export interface ServerRequest extends Partial<Omit<ServerOptions, 'dir' | 'addresses' | 'zones'>> {
  name: string;
  host: Host;
  build: Build;
  zones: Zone[];
  alias?: string;
}

/** Adds an authoritative server. Resolvers reach it once a route in `scenario.gateway` has it as a target. */
export function addServer(scenario: Scenario, request: ServerRequest): AddressPair {
  const { name, host, build, zones, alias, ...options } = request;
  const address = allocateAddress(scenario, host, build);
  const launch = serverDriver(build).launch(build, {
    settings: {},
    ...options,
    dir: daemonDir(name),
    addresses: both(address),
    zones: zones.map(({ origin, fileName, text }) => ({
      origin,
      file: addFile(scenario, `zones/${fileName}`, text),
    })),
  });
  const serves = [{ address, zones: zones.map(({ origin }) => origin) }];
  const dependent = options.secondaryOf !== undefined;
  scenario.servers.push({ ...launch, name, host: host.name, build, alias, serves, dependent });
  return address;
}

/**
 * A resolver is known in the capture by its addresses. Zone transfers ignore the source address that a driver sets,
 * and a defined build may do anything. On a host that has no other address, they cannot hide.
 */
function hostOfResolver(scenario: Scenario, build: Build, options: Partial<ResolverOptions>): Host {
  const shared = resolversHost(scenario);
  const maySendFromAny = options.localRoot || options.wholeConfigOf || findFamily(build)?.needsOwnHost;
  if (!maySendFromAny && build.name === undefined) return shared;
  const name = ownHostName(shared.name, withOwnHosts(scenario, shared.name).length);
  return ensureHost(scenario, name, { ...shared, name, addresses: [], builds: [] });
}

/** Adds a resolver under test or, given a `name`, one that only supports them. */
export function addResolver(
  scenario: Scenario,
  build: Build,
  { name, ...options }: Omit<ResolverOptions, 'dir' | 'address'> & { name?: string },
): ResolverDaemon {
  const host = hostOfResolver(scenario, build, options);
  const address = allocateAddress(scenario, host, build);
  const folder = `${scenario.slot ? `slot-${scenario.slot.index}/` : ''}${name ?? build.id}`;
  const driver = resolverDriver(build);
  const hints = options.hintsFile && scenario.files[options.hintsFile.slice(LAB_DIR.length + 1)];
  const placed = {
    ...options,
    dir: daemonDir(folder),
    address,
    hintAddresses: addressesInHints(String(hints ?? '')),
  };
  const use = options.wholeConfigOf?.(build);
  const launch = use
    ? { ...launchWholeConfig(scenario, host.name, build, use, placed), departures: [] }
    : { ...driver.launch(build, placed), build, departures: driver.departures(build, placed) };
  // A stub resolver may not run as root.
  if (forwardsOnly(build))
    scenario.beforeResolvers.push(
      runScript(host.name, 'echo 0 >/proc/sys/net/ipv4/ip_unprivileged_port_start'),
    );
  const daemon = { ...launch, name: name ?? build.id, folder, host: host.name, address };
  (name ? scenario.supporting : scenario.resolvers).push(daemon);
  if (name) scenario.record.others[name] = both(address);
  return daemon;
}
