import type { Delays } from '../../lab/delay/delay-path.ts';
import type { Mix } from '../../programs/client/mix.ts';
import type { QueryPattern } from '../../programs/client/pattern.ts';
import type { Batch } from '../../programs/client/workload.ts';
import type { ProxyRule } from '../../programs/proxy/rules.ts';

/** Asks every resolver from the gateway. Each goes at its own pace, so a slow one delays no other. */
export interface Ask {
  kind: 'ask';
  pattern: QueryPattern;
  /** The resolvers' first queries are spread over this many seconds. */
  spread?: number;
}

/** Sends every resolver the same queries, and logs counts of the responses. */
export interface Workload extends Omit<Batch, 'source' | 'address' | 'port' | 'ownPort'> {
  kind: 'workload';
  /** A file goes by its hash, so that its path is no part of a cell's identity. */
  source: { mix: Mix } | { file: string };
}

/** Moves the lab clock in ticks. The last tick may be shorter than the others. */
export interface Advance {
  kind: 'advance';
  seconds: number;
  every: number;
  /** Each tick is cut into this many jumps of the clock, if not one. */
  jumpsPerTick?: number;
  /** These actions come before the jump of their index. */
  before: Record<number, Action[]>;
  /** These queries follow each tick. Their running numbers go on from tick to tick. */
  pattern?: QueryPattern;
  /** Each tick is followed by its share of these queries. */
  workload?: Workload;
}

/** Names one of the scenario's root revisions, as it was signed at one time. */
export interface RootVersion {
  revision: number;
  serial: number;
  serverZoneSerial: number;
  signedAt?: number;
}

/** Signs versions of the root and has servers load them. Years have too many versions to sign in advance. */
export interface Publish {
  kind: 'publish';
  /** It must grow from one action to the next. */
  round: number;
  /** Without `letters`, the servers load the zones that no letter serves. `prefix` starts their files' names. */
  loads: { servers: string[]; version: RootVersion; letters?: string[]; prefix: string }[];
}

export interface ZoneFile {
  origin: string;
  fileName: string;
  text: string;
}

/** Has servers load zones that are already signed. */
export interface Reload {
  kind: 'reload';
  round: number;
  servers: string[];
  zones: ZoneFile[];
}

/** Starts the resolvers again after the actions of `meanwhile`. The step begins when none of them runs. */
export interface Restart {
  kind: 'restart';
  how: 'cold' | 'warm';
  meanwhile: Action[];
  /** This is done to the files in which they save the root's keys. */
  damage?: 'missing' | 'empty' | 'garbled';
  /** A resolver that does not start is a finding, and stays in the run. */
  mayRefuse?: true;
}

/** Runs a shell script on a host, and on those that are split off from it. */
export interface Script {
  kind: 'script';
  host: string;
  script: string;
  input?: string;
  /** The script may wait this long on purpose. */
  seconds?: number;
  /** The log keeps its output under this name. */
  output?: string;
  /** The script can call `program`, which runs this command in a resolver's build. It is left out if that has failed. */
  program?: { resolver: string; argv: string[] };
}

/** An action is one thing that the runner does. If it fails or hangs, the cell is in error. */
export type Action =
  | Ask
  | Workload
  | Advance
  | Publish
  | Reload
  | Restart
  | Script
  | { kind: 'wait'; seconds: number }
  /** Tries a shell condition on a host, with this many seconds between the tries, until it holds. */
  | { kind: 'await'; host: string; condition: string; pause: number; failure: string }
  /** Logs the time at which a step begins, or at which the last one ends, and perhaps the proxy's counts. */
  | { kind: 'mark'; readsProxy?: true; isUnlimited?: true }
  /** Replaces the rules of the proxy. */
  | { kind: 'rules'; rules: ProxyRule[] }
  /** Puts the resolvers' wall clock this many seconds ahead of lab time. */
  | { kind: 'skew'; seconds: number }
  /** Replaces the delays of earlier actions. The scenario must have a `rootDelay`, if only of 0. */
  | { kind: 'delay'; delays: Delays }
  /** Takes out the resolvers whose clocks cannot be seen to move, and leaves the others cold, at `start`. */
  | { kind: 'prove-clocks'; start: number }
  | { kind: 'together'; sequences: Action[][] };

export const wait = (seconds: number): Action => ({ kind: 'wait', seconds });

export const runScript = (host: string, script: string, input?: string): Script => ({
  kind: 'script',
  host,
  script,
  input,
});
