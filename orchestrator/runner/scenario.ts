import type { CellRecord, Departure } from '../../analysis/results/cell.ts';
import type { AddressPair } from '../../common/address-pair.ts';
import type { ZoneChanges } from '../../zones/changes.ts';
import type { Gateway } from '../lab/gateway-rules.ts';
import type { Host } from '../lab/lab.ts';
import { LAB_DIR } from '../paths.ts';
import type { QueryPattern } from '../programs/client/pattern.ts';
import type { Build } from '../software/build.ts';
import type { Launch } from '../software/drivers/driver.ts';
import type { Action } from './actions/action.ts';
import type { ZoneRecipe } from './root-zones.ts';

export interface Daemon extends Launch {
  /** This names its log, and by default its folder in the lab. */
  name: string;
  /** The folder lies under `LAB_DIR`. */
  folder?: string;
  host: string;
  /** A program of the host itself has no build. For such a program, `node` as first word is the lab's Node.js. */
  build?: Build;
  /** A confidential set-up has an alias. Its config, its log and its errors' texts are not kept. */
  alias?: string;
}

export interface ServerDaemon extends Daemon {
  /** It is ready when it answers for the SOA of each of these zones, over TCP at each address. */
  serves: { address: AddressPair; zones: string[] }[];
  /** It gets its answers or zones from other servers, so it starts when those are ready. */
  dependent?: boolean;
}

export interface SupportingDaemon extends Daemon {
  /** It is ready when it has a UDP socket on port 53 of its IPv4 address. */
  address: AddressPair;
  /** Its host passes what comes to that port on to this socket, which it has in its place. */
  socket?: { address: string; port: number };
}

export interface ResolverDaemon extends SupportingDaemon {
  build: Build;
  /** In these settings, its driver's config is not its program's default. */
  departures?: Departure[];
  /** A stub resolver that is only a library has no socket to wait for. */
  listens?: boolean;
  /** The client asks it for probes of this name, in a ring of this size, in place of the usual ones. */
  ownProbes?: { name: string; wrap: number; inPlaceOf: string };
  /** It forwards to this resolver, which has the same host and addresses, and starts and stops with it. */
  upstream?: SupportingDaemon;
}

/** A slot is a cell's place in a lab that it shares with its repeats. */
export interface SharedLabSlot {
  index: number;
  /** Each slot has this many pairs of addresses on the resolvers' network. */
  size: number;
}

/** A scenario is all that the runner needs for one cell. It is plain data, and the runner never changes it. */
export interface Scenario {
  slot?: SharedLabSlot;
  /** The first is the resolvers' host. */
  hosts: Host[];
  /** The root's zones are made from these, at the start and after each change. */
  root?: { recipe: ZoneRecipe; revisions: ZoneChanges[] };
  /** Daemons share these files, such as zones. Their paths start at `LAB_DIR`. */
  files: Record<string, string | Buffer>;
  gateway: Gateway;
  /** Each round trip to a root address takes this many milliseconds longer. Without it, no step can add a delay. */
  rootDelay?: number;
  servers: ServerDaemon[];
  /** These are the resolvers under test. Each is named by its build's id, and gets its rows in the results. */
  resolvers: ResolverDaemon[];
  /** These daemons, such as a forwarder, lie on the resolvers' network. They start after the servers, and get no rows. */
  supporting: SupportingDaemon[];
  /** These actions set up what must hold from a resolver's first packet. All other daemons are ready by then. */
  beforeResolvers: Action[];
  actions: Action[];
  /** These actions come last. Their findings hold even if resolvers queue for a CPU, as in a burst of queries. */
  untimedActions: Action[];
  /** The resolvers' clocks show this time at first, in seconds since 1970, and actions can move them. `library` is a hash of clock.c. */
  clock?: { start: number; library: string };
  /** Some action is a workload, so the capture may be too long for memory. */
  hasWorkload?: true;
  /** Some UDP queries are meant to get no answer, so silence is no sign of a disturbed lab. */
  lossy: boolean;
  /** Logs are kept whole, with the files that the resolvers wrote. */
  debug?: true;
  /** This goes into `cell.json`. */
  record: Pick<CellRecord, 'tests' | 'probes' | 'notes' | 'details'> & {
    others: Record<string, string[]>;
    /** This replaces the id of the cell's root zone. */
    rootZone?: string;
    /** This is set if letters have more addresses than usual. */
    letters?: CellRecord['addresses']['letters'];
  };
}

const routed = new WeakMap<Gateway, Set<string>>();

/** Gives the public addresses of the lab's servers. There may be many thousands, and each tick needs them. */
export function routedAddresses({ gateway }: Scenario): Set<string> {
  const addresses = routed.get(gateway) ?? new Set(gateway.routes.flatMap((route) => route.addresses));
  routed.set(gateway, addresses);
  return addresses;
}

export const daemonDir = (name: string): string => `${LAB_DIR}/${name}`;

/** Gives the queries of a step as this resolver gets them. */
export function patternFor({ ownProbes }: ResolverDaemon, pattern: QueryPattern): QueryPattern {
  if (!ownProbes) return pattern;
  const { name, wrap, inPlaceOf } = ownProbes;
  return {
    ...pattern,
    wrap,
    queries: pattern.queries.map((one) => (one.name === inPlaceOf ? { ...one, name } : one)),
  };
}

export const socketOf = ({ address, socket }: SupportingDaemon) =>
  socket ?? { address: address[4], port: 53 };

/** Gives the command that lists the processes that hold a resolver's UDP socket. */
export function renderSocketHolders(resolver: SupportingDaemon): string {
  const { address, port } = socketOf(resolver);
  return `ss -Hlunp src ${address}:${port}`;
}

export const folderOf = ({ name, folder = name }: Daemon): string => folder;

/** Gives these daemons, each after its upstream if it has one. */
export const withUpstreams = <T extends Daemon>(daemons: (T & Pick<ResolverDaemon, 'upstream'>)[]) =>
  daemons.flatMap((daemon) => (daemon.upstream ? [daemon.upstream, daemon] : [daemon]));

export const allDaemons = (scenario: Scenario): Daemon[] => [
  ...scenario.servers,
  ...scenario.supporting,
  ...withUpstreams(scenario.resolvers),
];
