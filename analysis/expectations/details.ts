import { rcodeName } from '../trace/describe.ts';

/** Both ends are included. */
export interface Range {
  min?: number;
  max?: number;
}

/** The proxy counts what it drops at a stranger's address under this id, which is no rule of a file. */
export const NOBODY = 'nobody';

/** A row's reason says this of a resolver that `anchor-file` could not affect. */
export const NOT_DAMAGED = 'no anchor file was damaged, since rootlab knows of none that the resolver saves';

/** The fields of a row that an expectation can count, by their keys in an experiment file. */
export const COUNTS = {
  answered: 'answered',
  'root-queries': 'rootQueries',
  'root-tcp': 'rootTcp',
  'priming-queries': 'primingQueries',
  'dnskey-queries': 'dnskeyQueries',
  'old-address-queries': 'oldAddressQueries',
  letters: 'letters',
} as const;

export type CountKey = keyof typeof COUNTS;

/** The response codes that have a name. */
export const RCODES = Array.from({ length: 24 }, (_, code) => rcodeName(code)).filter(
  (name) => !/\d/.test(name),
);

/** This is the code of a query that got no response in time. */
export const NO_RESPONSE = 'NONE';

/** This is the code of a query whose last response was truncated. */
export const TRUNCATED = 'TC';

export interface Expectation extends Partial<Record<CountKey, Range>> {
  /** Each query must get one of these codes. */
  rcode?: string[];
  ad?: boolean;
  signed?: boolean;
  /** Each answer must hold all of these, in the form that `presentData` gives. */
  answer?: string[];
  /** Each response must come within this many seconds. */
  within?: number;
  answers?: Range;
}

/** One key of an expectation, compared with what the capture shows. */
export interface Comparison {
  key: keyof Expectation;
  held: boolean;
  expected: string;
  came: string;
  /** Why it would have held whatever the resolver did. It then earns no pass. */
  cannotFail?: string;
  /** The count is only a lower bound, and the true count might give either result. */
  undecided?: boolean;
}

/** The lab's client counts the responses to a workload itself, since the capture leaves them out. */
export interface WorkloadCounts {
  rcodes: Record<string, number>;
  answerMs: number | null;
  /** Each tick has its queries, those that got AD, and those that failed. */
  ticks: [asked: number, validated: number, failed: number][];
}

/** This is a fault of a `network` step, or a frozen letter. Every query to its addresses meets it, unless `only` narrows that. */
export interface FaultRecord {
  text: string;
  addresses: string[];
  /** Connections meet it if `tcp` is set, and so do queries whose response is lost or does not fit this MTU. */
  only?: { tcp: boolean; mtu?: number };
}

export interface StepRecord {
  /** The `variant` of its rows. A step without one has no rows. */
  variant?: string;
  /** How many queries each resolver is sent, and the seconds of silence after which one counts as unanswered. */
  asks?: { count: number; timeout: number };
  /** A workload is to send each resolver this many queries, and `counted` has what came of them. */
  workload?: { count: number };
  counted?: Record<string, WorkloadCounts>;
  /** The file says `transport: udp`, so the client does not retry a truncated response over TCP. */
  transport?: 'udp';
  /** The step stands in `before`, where no resolver runs yet. */
  before?: true;
  /** The step sends no query and lets no time pass, and no resolver starts in it. */
  instant?: true;
  /** Faults of the path keep TCP from every root address throughout the step. */
  tcpBlocked?: true;
  /** These faults are in force. */
  faults?: FaultRecord[];
  /** A rule of `misbehave` is in force. */
  interfered?: true;
  /** The proxy's counts at the end of the step, by rule and then by the `hostNumber` of the client. */
  ruleCounts?: Record<string, Record<string, number>>;
  /** A step that starts the resolvers again has this. It tells what a reader must know of the start of some. */
  starts?: Record<string, string>;
  /** The expectation for each resolver. */
  expect?: Record<string, Expectation>;
  /** The root addresses that the newest root zone gives, once the step has made its change. */
  published?: string[];
  /** A cell with a clock records what the step changed, the length of its ticks in seconds, and when each began. */
  event?: string;
  every?: number;
  jumps?: number[];
}

/** The `details` of a cell that an experiment file made. */
export interface FileDetails {
  title: string;
  about?: string;
  /** The variables of the cell's case. */
  variables: Record<string, unknown>;
  /** The steps of `before`, and then those of `steps`. */
  steps: StepRecord[];
  /** The root addresses that the root zone gives before the first step. */
  published?: string[];
  /** The addresses in the resolvers' hints file, if they have one. */
  hints?: string[];
  /** No letter has these addresses, at which a rule of `misbehave` answers. */
  strangers?: string[];
  /** Each resolver's forwarder has this label in `addresses.others`. */
  forwarders?: Record<string, string>;
  /** When each step began and, last, when the last one ended. They are by the capture's clock. */
  times: number[];
  /** A cell with a clock records the time that it was set to. The capture's clock then shows lab time. */
  start?: number;
  /** This says how each resolver held the trust anchor, if the file gave one. */
  anchors?: Record<string, string>;
  /** Some of the root's keys were only padding, or a proxy changed the servers' answers. */
  simulated?: boolean;
  /** Rows have these two as they are here. */
  population?: string;
  baseline?: string;
}

/** `details.copies` of a cell whose lab has a host that gives copies of the root zone. */
export interface CopyDetails {
  addresses: string[];
  /** Each resolver that was told to keep a local root has its name for that feature, or null if it lacks one. */
  features: Record<string, string | null>;
  /** The serial of the copy at the start, and then of each that a step offered. */
  serials: number[];
  /** What the host sent over HTTPS, which the capture holds only encrypted. */
  downloads: { client: string; serial: number; bytes: number }[];
}

/** Tells where a results folder keeps an experiment file. A cell's `options.edition` is the hash of the file. */
export const copyPath = (name: string, fileHash: string): string => `experiments/${fileHash}/${name}.yaml`;
