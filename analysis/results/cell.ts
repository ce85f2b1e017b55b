import type { Conditions } from './conditions.ts';

export const FORMAT = 1;

/** A cell's `rootZone` ends in this if the zone kept its own signatures. */
export const AS_SIGNED = '-as-signed';

/** One way in which a resolver did not run as its program does by default. */
export interface Departure {
  /** In the program's own words, such as `dnssec=validate`. */
  setting: string;
  /** What that does, and what the default is, in a sentence. */
  effect: string;
}

/** A root server set-up as it ran. Of a confidential one, only the alias is known. */
export interface SetupRecord {
  id: string;
  /** The letter whose operator runs it. */
  letter?: string;
  /** The letters that it answered for in this cell. */
  letters?: string[];
  /** The build that really ran. */
  build?: string;
  /** What the operator told the survey. */
  surveyed?: string;
  group?: string;
  /** Its priming responses are rebuilt by rules. */
  simulated?: boolean;
  /** An arbitrary choice for a letter whose set-up is not public. */
  standIn?: boolean;
  confidential?: boolean;
}

export interface ResolverRecord {
  id: string;
  /** The driver's name, which starts the id: `bind`, `unbound`, `pdns-recursor`, `knot-resolver`, `custom`. */
  family: string;
  version: string;
  /** Where the build came from, such as `Debian bookworm`. */
  origin: string;
  /** Differs between two builds even if they share an id. */
  fingerprint: string;
  /** A hash of the lab as this resolver met it: configs, zones, gateway rules and steps. Absent before 0.2. */
  method?: string;
  /** Absent before rootlab 0.2, whose resolvers all had the `study` config. */
  departures?: Departure[];
  addresses: string[];
  /** The lab failed for this resolver alone. */
  error?: string;
  /** It hit the capture's size limit, so its counts are lower bounds. */
  captureLimited?: boolean;
  /** When it lost its first packet to that limit, by the capture's clock. */
  captureLimitedAt?: number;
  /** The first and the last lost packet of each step or tick that hit the limit. Older results lack this. */
  captureGaps?: [from: number, to: number][];
}

/** What a cell was made from, beside the `study.yaml` in its folder. Paths are of the machine that ran it. */
export interface CellInputs {
  /** The resolvers that were asked for. An experiment may test other programs in front of them. */
  resolvers: string[];
  rootZone?: string;
  /** The definitions of a confidential set-up. */
  local?: string;
}

/** `cell.json`: all that analysis needs besides the capture. */
export interface CellRecord {
  format: typeof FORMAT;
  /** The version of rootlab that ran it. Absent before 0.2. */
  rootlab?: string;
  /** The name of the cell's folder. */
  id: string;
  experiment: string;
  /** Which of the experiment's cases this is. Priming has none. */
  case?: string;
  /** The experiment's own flags, by name. */
  options?: Record<string, string>;
  /** This cell repeats the one with this id in shorter ticks, and has no rows of its own. */
  checksTicksOf?: string;
  /** A hash of every input but the resolvers and the repeat. */
  setting: string;
  /** A hash of the scheme's definition, and of the server's config and builds. */
  definition: string;
  scheme: {
    id: string;
    /** The root NS names. */
    names: string[];
    /** The zones that hold those names, the root aside. */
    zones: string[];
  };
  server: { id: string; kind: 'setup' | 'system'; setups: SetupRecord[] };
  conditions: Conditions;
  repeat: number;
  wait: number;
  /** `compact`, or the source zone's serial and digest. */
  rootZone: string;
  backend: string;
  inputs?: CellInputs;
  addresses: {
    /** Where test queries come from. */
    client: string[];
    helper: string[];
    letters: Record<string, { real: string[]; alternative: string[] }>;
    /** Further hosts of an experiment, by the label that traces give them. */
    others?: Record<string, string[]>;
  };
  resolvers: ResolverRecord[];
  /** The test queries in order, each with its right answer. */
  tests: { name: string; type: string; answer: string }[];
  /** Fresh names that were asked for after the test queries, to see which root addresses get used. */
  probes?: string[];
  /** The supporting daemons, such as a forwarder, that hit the capture's size limit. */
  captureLimited?: string[];
  /** What an experiment's analyzer needs beyond this. */
  details?: Record<string, unknown>;
  /** What a reader of the results must know, such as how a condition was simulated. */
  notes: string[];
  /** The capture shows which letter a confidential set-up serves. */
  notForPublication?: boolean;
  /** The lab failed for the whole cell. There may be no capture. */
  error?: string;
  /** The size of `capture.pcap`. A file cut between two packets would otherwise read as a resolver's silence. */
  captureBytes?: number;
  /** When the run ended, in ISO 8601. */
  finished: string;
  /** When the cell was last asked for, in ISO 8601. It is stored in `plan.json`, and added when a folder is read. */
  requested?: string;
}

/** Sorts the cell that was asked for last to the front. A request that finds its cell in the folder counts too. */
export const latestFirst = (a: CellRecord, b: CellRecord): number =>
  Date.parse(b.requested ?? b.finished) - Date.parse(a.requested ?? a.finished) ||
  Date.parse(b.finished) - Date.parse(a.finished);
