import type { Anchor } from '../../zones/anchors.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import type { SignedRoot } from '../../zones/signed-root.ts';
import type { Definition } from '../definition/definition.ts';
import type { Expectations } from '../definition/expect.ts';
import type { Keys } from '../definition/keys.ts';
import type { Location } from '../definition/location.ts';
import type { Question } from '../definition/steps/ask.ts';
import type { GivenZone } from '../definition/zones.ts';
import type { ProbeNames } from './probe-names.ts';
import type { RootHistory } from './root-history.ts';

/** A command that has read a definition's signed zones, in their order, and its anchors hands them to the planner. */
export interface Preloaded {
  roots: SignedRoot[];
  anchors: Anchor[];
}

/** The state holds what the steps of a case have come to so far. Planning a step changes it. */
export interface PlanState {
  readonly keys: Keys;
  readonly root: RootHistory;
  readonly probes: ProbeNames;
  /** Each of the definition's zones is here by its origin, with its keys as the file and its steps have given them. */
  readonly zones: Map<string, { given: GivenZone; zone: ExtraZone }>;
  /** These are lab times in seconds since 1970: at the start, and after the steps so far. Real waits are left out. */
  readonly start: number;
  now: number;
  ticks: number;
  /** While the resolvers run, each tick is cut into this many jumps, if not one. */
  readonly jumpsPerTick?: number;
  /** The definition sets the clock or moves it. Otherwise the lab has real time, and `start` means nothing. */
  hasClock: boolean;
  hasCopies: boolean;
  /** Every TLD of the root has a server. */
  readonly hasTlds: boolean;
  /** Workloads have sent each resolver this many queries. */
  workloadQueries: number;
  /** So many `misbehave` steps have added a rule, and so many of those rules are in force. */
  readonly rules: { added: number; inForce: number };
  /** A step has damaged the resolvers' saved keys, and no cold start has put them back. */
  hasDamagedAnchors?: boolean;
  /** With `signatures: keep`, each revision of the root is one of these zones. Otherwise there are none. */
  readonly signedRoots: SignedRoot[];
  readonly preloaded?: Preloaded;
  /** Resolvers trust these in place of keys of the lab. */
  anchors?: Anchor[];
  /** The faults in force are likely to leave this share of the client's queries unanswered. */
  unansweredShare: number;
  /** What resolvers save is gone when they start again. */
  readonly isReadOnly: boolean;
  /** A reader of the results must know these. */
  readonly notes: Set<string>;
}

/** These facts about a step are the same for every cell of its case. */
export interface StepFacts {
  /** It takes about this long when all goes well, and `timeoutSeconds` longer under the faults in force. */
  seconds?: number;
  timeoutSeconds?: number;
  /** Each resolver gets `count` queries, which are these questions over and over. */
  asks?: { questions: Question[]; count: number; timeout: number; transport?: 'udp' | 'tcp' };
  /** Each resolver gets this many queries, which the capture leaves out. */
  workload?: { count: number };
  /** It moves the clock this often, by this many seconds at a time. */
  ticks?: { count: number; every: number };
  newScheme?: { id: string; location: Location };
  /** These letters are frozen when it ends. */
  frozen?: string[];
  /** This is the name of its rows. */
  variant?: string;
  expectations?: Expectations;
  /** This tells a timeline what it changes in the lab. */
  event?: string;
}

/** A plan is a checked definition, with all that follows from it before a cell is known. */
export interface CasePlan<Facts extends StepFacts = StepFacts> {
  definition: Definition;
  location: Location;
  state: PlanState;
  zones: ExtraZone[];
  before: Facts[];
  steps: Facts[];
}
