import type { CellRecord, Departure } from '../../analysis/results/cell.ts';
import type { AddressPair } from '../../common/address-pair.ts';
import type { ZoneChanges } from '../../zones/changes.ts';
import type { Gateway } from '../lab/gateway-rules.ts';
import type { Host } from '../lab/lab.ts';
import { LAB_DIR } from '../paths.ts';
import type { Build } from '../software/build.ts';
import type { Launch } from '../software/drivers/driver.ts';
import type { Action } from './actions/action.ts';
import type { ZoneRecipe } from './root-zones.ts';

export interface Daemon extends Launch {
  /** The name of its log, and by default of its folder in the lab. */
  name: string;
  /** Its folder under `LAB_DIR`. */
  folder?: string;
  host: string;
  /** Absent for a program of the host itself. There, `node` as first word is the lab's Node.js. */
  build?: Build;
  /** The alias of a confidential set-up. Its config, its log and its errors' texts are not kept. */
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
}

export interface ResolverDaemon extends SupportingDaemon {
  build: Build;
  /** Where its driver's config is not its program's default. */
  departures?: Departure[];
  /** False for a stub resolver that is only a library, and so has no socket to wait for. */
  listens?: boolean;
}

/** A cell's place in a lab that it shares with its repeats. */
export interface SharedLabSlot {
  index: number;
  /** How many pairs of addresses each slot has on the resolvers' network. */
  size: number;
}

/** A scenario is all that the runner needs for one cell. It is plain data, and the runner never changes it. */
export interface Scenario {
  slot?: SharedLabSlot;
  /** The first is the resolvers' host. */
  hosts: Host[];
  /** What the root's zones are made from, at the start and after each change. */
  root?: { recipe: ZoneRecipe; revisions: ZoneChanges[] };
  /** Files that daemons share, such as zones, by path under `LAB_DIR`. */
  files: Record<string, string | Buffer>;
  gateway: Gateway;
  /** Milliseconds added to each round trip to a root address. Absent if no packet is ever delayed, not even by a step. */
  rootDelay?: number;
  servers: ServerDaemon[];
  /** The resolvers under test. Each is named by its build's id, and gets its rows in the results. */
  resolvers: ResolverDaemon[];
  /** Parts of the set-up on the resolvers' network, such as a forwarder. They start after the servers, and get no rows. */
  supporting: SupportingDaemon[];
  /** For what must hold from a resolver's first packet. All other daemons are ready by then. */
  beforeResolvers: Action[];
  actions: Action[];
  /** The last actions, whose findings hold even if resolvers queue for a CPU, as they do in a burst of queries. */
  untimedActions: Action[];
  /** The resolvers' clocks show this time at first, in seconds since 1970, and actions can move them. `library` is a hash of clock.c. */
  clock?: { start: number; library: string };
  /** Some UDP queries are meant to get no answer, so silence is no sign of a disturbed lab. */
  lossy: boolean;
  /** What goes into `cell.json`. */
  record: Pick<CellRecord, 'tests' | 'probes' | 'notes' | 'details'> & {
    others: Record<string, string[]>;
    /** If letters have more addresses than usual. */
    letters?: CellRecord['addresses']['letters'];
  };
}

export const daemonDir = (name: string): string => `${LAB_DIR}/${name}`;

export const folderOf = ({ name, folder = name }: Daemon): string => folder;

export const allDaemons = (scenario: Scenario): Daemon[] => [
  ...scenario.servers,
  ...scenario.supporting,
  ...scenario.resolvers,
];
