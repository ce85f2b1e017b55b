import type { Departure } from '../../../analysis/results/cell.ts';
import type { Conditions } from '../../../analysis/results/conditions.ts';
import type { Build } from '../build.ts';
import type { ConfigUse } from '../whole-config/reading.ts';

/** What starts a daemon in the foreground, with its log on standard output or error. */
export interface Launch {
  /** Files to write in the daemon's folder, by name. */
  files: Record<string, string>;
  argv: string[];
  /** False for a library, which takes no queries at its address. */
  listens?: boolean;
  /** A resolver saves the root's keys in these files of its folder, and reads them when it starts. */
  anchorFiles?: string[];
}

/** A root key, as one line of a zone file each. */
export interface TrustAnchor {
  ds: string;
  dnskey: string;
}

/** Where a resolver gets its copy of the root zone. */
export interface CopySource {
  /** Gives AXFR at port 53 of this IPv4 address. */
  address: string;
  /** Gives the zone file over HTTPS. */
  url: string;
  /** A file in the lab, with the certificate to trust for that URL. */
  certificateFile: string;
}

export interface ResolverOptions {
  /** The daemon's own writable folder in the lab, and its working directory. */
  dir: string;
  /** For listening and for sending. */
  address: { 4: string; 6: string };
  /** One root key or several. They replace the built-in one. */
  trustAnchor: TrustAnchor | TrustAnchor[];
  /** Whether the resolver follows them by RFC 5011, if it can. Without it, `study` is static and `stock` does as the build does. */
  anchorMode?: 'static' | 'managed';
  /** A hints file in the lab; without it the resolver uses its own. */
  hintsFile?: string;
  /** These are the addresses in that file. */
  hintAddresses?: string[];
  /**
   * Default `study`. Under `stock` the program keeps its defaults, but for its addresses, its cache size and
   * the lab's key, which it manages in its usual way.
   */
  config?: Conditions['config'];
  /** These are all the root's keys, of which a whole config gets its twins. Masked keys are left out. */
  rootKeys?: TrustAnchor[];
  /** Gives the whole config that a build runs in place of its driver's, and the client's way in. */
  wholeConfigOf?(build: Build): ConfigUse;
  /** Drivers keep caches small to save memory. Under a workload that would add to the root's load, so this has them large. */
  largeCache?: boolean;
  /** True turns on the program's debug log, if it has one. */
  debug?: boolean;
  /** False turns validation off. Otherwise `config` decides. */
  validate?: boolean;
  /** False turns QNAME minimisation off, in a release that has it. */
  minimise?: boolean;
  /** Under `study`, allows settings that speed up its start and do not affect priming, such as fewer source ports. */
  quickStart?: boolean;
  /** The lab lacks the zones above these root server names. A resolver that must look them up gets them as local data. */
  serverAddresses?: { name: string; address: string }[];
  /** Send every query to this recursive resolver. */
  forwardTo?: string;
  /** The EDNS size to offer servers, if not the program's default. */
  ednsSize?: number;
  /** Keep a copy of the root zone from here (RFC 8806), in a release that can. All else about it stays at its default. */
  localRoot?: CopySource;
  /** For a stub resolver: its search domain, and the number of dots with which a name is first tried as it is. */
  search?: string;
  ndots?: number;
  /** For a stub resolver: only its host's applications ask it, so it keeps its rule for names of one label. */
  forApplications?: boolean;
}

/** Settings that every server family can express. Absent means the program's default. */
export interface ServerSettings {
  ednsSize?: number;
  cookies?: boolean;
  minimalResponses?: boolean;
}

export interface ServerOptions {
  dir: string;
  addresses: string[];
  /** Default 53. */
  port?: number;
  /** Zone files in the lab. They are shared, so the server must not write to them or beside them. */
  zones: { origin: string; file: string }[];
  settings: ServerSettings;
  /**
   * Every server allows AXFR to anyone. A primary also sends NOTIFY to these port 53 addresses. SIGHUP to
   * the process in `PID_FILE` reloads the zone files whose modification time is newer.
   */
  primary?: { notify: string[] };
  /** Transfers the zones from this port 53 address, and acts on its NOTIFY. Their `file` is not used. */
  secondaryOf?: string;
}

/** In a primary's folder. Signals sent to the sandbox do not reach the server; use this process id. */
export const PID_FILE = 'server.pid';

export interface ResolverDriver {
  /** Its program has RFC 5011, and the driver applies `anchorMode`. */
  followsKeys?: boolean;
  launch(build: Build, options: ResolverOptions): Launch;
  /** False if the build cannot be given a trust anchor. */
  takesAnchor?(build: Build): boolean;
  /** Each setting of this run that is not the program's default, under either config. */
  departures?(build: Build, options: ResolverOptions): Departure[];
  /** What this release calls its way to keep a copy of the root, if it has one. */
  localRoot?(build: Build): string | undefined;
}

export interface ServerDriver {
  launch(build: Build, options: ServerOptions): Launch;
}
