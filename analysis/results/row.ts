import type { Comparison } from '../expectations/details.ts';
import type { Load } from '../rssac002/load.ts';
import type { CellRecord, ResolverRecord } from './cell.ts';
import type { Conditions } from './conditions.ts';
import type { Timeline } from './timeline.ts';

/** The fields that every row of `metrics.json` has, whatever the experiment. */
export interface BaseRow extends Conditions {
  experiment: string;
  case?: string;
  variant?: string;
  scheme: string;
  server: string;
  resolver: string;
  repeat: number;
  status: 'ok' | 'error';
  /** Why the lab failed. The experiment's own fields are then null. */
  error?: string;
  cause: string | null;
  /** Only rows of experiment files have these: whether the row changed under `--check-ticks`, and how. */
  tickDependent?: boolean | null;
  tickChange?: string | null;
  /** The reason that `--known` gave for accepting a failure of this row. Other rows lack it. */
  known?: string;
  /** The path is relative to the folder of the report, and null if there is no capture. */
  capture: string | null;
  resolverAddresses: string[];
  captureLimited: boolean;
  simulated: boolean;
  standIn: boolean;
  wait: number;
  rootZone: string;
  backend: string;
  definition: string;
  fingerprint: string;
  /** The version of rootlab that ran the cell. Null before 0.2. */
  rootlab: string | null;
}

export type Row = BaseRow & Record<string, unknown>;

/** Where a row stands in the tables. Rows with equal places are repeats of each other. */
export interface Place {
  scheme: string;
  server: string;
  resolver: string;
  /** The experiment's case and variant. Empty for priming. */
  case: string;
  /** The conditions that are not the default, and whatever else differs within the results. */
  context: string;
}

/** All that tables need of a row. */
export interface Point {
  /** Its position among all rows. */
  index: number;
  row: Row;
  place: Place;
  family: string;
  version: string;
  /** The server's group, if it is one set-up. */
  group: string | null;
}

/** One resolver in one cell: its row, and what explains it. */
export interface Run extends Point {
  cell: CellRecord;
  resolver: ResolverRecord;
  /** The results folder that `row.capture` is relative to. */
  dir: string;
  load: Load;
  /** The trace, folded and compressed: see `unpackTrace`. Empty if there is no capture. */
  trace: string;
  /** Each expectation of the row's step, whether it held or not. */
  comparisons?: Comparison[];
  /** Only runs that moved the lab clock have this. The rows of one resolver in one cell share it. */
  timeline?: Timeline;
  /** It was read from a metrics file: its cell holds only what the row tells, and its load is unknown. */
  metricsOnly?: true;
}

export interface Results {
  runs: Run[];
  /** The labels of cells that were asked for, and that no folder holds. */
  missing: string[];
  /** What could not be read, a sentence each. */
  warnings: string[];
}
