import type { Build } from '../software/build.ts';

/** The host that every lab has. It routes between the two networks of `network.ts`. */
export const GATEWAY = 'gateway';

/** The gateway's interface on the resolvers' network, where the capture is taken. */
export const CAPTURE_INTERFACE = 'gr';

/** A machine on one of the two networks, with its default routes through the gateway. */
export interface Host {
  name: string;
  network: 'resolvers' | 'servers';
  /** IPv4 and IPv6, without prefix length. */
  addresses: string[];
  mtu: number;
  /** The builds that it must be able to run. */
  builds: Build[];
  /** The Vagrant box that it wants. Back ends without boxes ignore it. */
  box?: string;
  /** Its clock is wrong. Only set for a back end that `setsClock`. */
  clock?: Date;
}

/** A back end prepares for a host from these. A simulated server needs Node.js beside its builds. */
export type HostNeeds = Pick<Host, 'network' | 'builds' | 'box'> & { needsNode?: boolean };

export interface LabPlan {
  hosts: Host[];
  /** By path under `LAB_DIR`. */
  files: Record<string, string | Buffer>;
  /** For `nft -f` on the gateway, whose connection tracking starts empty. */
  gatewayRules: string;
}

/** A sealed network, for one cell. */
export interface Lab {
  /**
   * The command line on this machine that runs a POSIX shell script on a host, with the host's network
   * privileges. Standard input, output and error pass through unchanged, and so does the exit code.
   * With `terminal`, a person is at the other end.
   */
  command(host: string, script: string, options?: { terminal?: boolean }): string[];
  /** The command line on a host that runs `argv` from a build, in the folder `dir`. */
  launch(host: string, build: Build, dir: string, argv: string[]): string[];
  /** Where this machine sees the hosts' root folder, if it does. */
  root?: string;
  /** Node.js on the hosts. */
  node: string;
  /** The command line on the gateway that stands for `tcpdump`. */
  tcpdump: string[];
  /** Ends every process that was started in the lab. */
  close(): Promise<void>;
}

export interface Backend {
  name: string;
  /** Whether it can give a host a wrong clock. If not, `clock: skewed` moves the signatures instead. */
  setsClock: boolean;
  /** How many labs it can hold at once. */
  capacity: number;
  /** How many times slower than this machine its hosts may be; deadlines and disturbance limits grow by it. */
  slowness: number;
  /** Gets ready for labs with these hosts, once for each command. Throws with the cure if it cannot. */
  prepare(hosts: HostNeeds[], log: (line: string) => void): Promise<void>;
  /** The build that really runs on a box in place of `wanted`, where boxes bring their own. After `prepare`. */
  buildOn?(box: string, wanted: Build): Build;
  open(plan: LabPlan): Promise<Lab>;
}
