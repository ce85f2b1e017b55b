import type { ZodType } from 'zod';
import type { Capture, Message, NetworkEvent } from './capture/message.ts';
import type { Comparison } from './expectations/details.ts';
import type { ObservedTick } from './expectations/traffic.ts';
import type { CellRecord, ResolverRecord } from './results/cell.ts';
import type { Run } from './results/row.ts';
import type { Html } from './tables/html.ts';
import type { Block, Judgement } from './tables/table.ts';

/** One resolver in one cell. */
export interface Subject {
  cell: CellRecord;
  resolver: ResolverRecord;
}

/** What the capture of one cell shows of one resolver. */
export interface Observation extends Subject {
  /** The messages from or to its addresses, in the capture's order. In a cell with `probes`, they end before the first. */
  messages: Message[];
  /** Its messages from the first of the cell's `probes` on. */
  probing?: Message[];
  events: NetworkEvent[];
  /** The whole cell, for traffic that is not the resolver's own, such as a forwarder's. */
  capture: Capture;
}

/** One row's worth of results. */
export interface Finding<Fields> {
  /** Tells apart several findings about one resolver in one cell, such as `DO CD`. */
  variant?: string;
  fields: Fields;
  /** One line that explains a failure. It must be true of the trace; leave it out rather than guess. */
  cause?: string | null;
  /** The trace to show, if not all of the resolver's messages. */
  messages?: Message[];
  /** Each expectation of a step, whether it held or not. */
  comparisons?: Comparison[];
  /** The capture's size limit took packets from this finding. Set this if it differs among a resolver's findings. */
  captureLimited?: boolean;
  /** The lab failed for this finding alone. */
  error?: string;
}

/** Reads one resolver's traffic a tick at a time. `end` may throw `LabFailure`. */
export interface TickAnalyzer<Fields> {
  add(tick: ObservedTick): void;
  end(): Finding<Fields>[];
}

export type { Judgement };

export interface Column<Fields> {
  title: string;
  /** The default is `yes`, `no`, `-` for null, or the value itself. */
  text?(fields: Fields): string;
  grade?(fields: Fields): Judgement;
  /** It counts packets, so it is a lower bound in a row that hit the capture's size limit. */
  counted?: boolean;
  /** Its value is a list, which metrics.csv cannot tell from a single value. */
  list?: boolean;
  /** Tables leave it out where no row has a value for it. */
  optional?: boolean;
}

/**
 * A part of the report beside the tables, such as a chart. Each function gets all the runs of one experiment,
 * lab errors included. A section for which it gives nothing is left out.
 */
export interface Section {
  title: string;
  /** In report.md and report.html it comes before the tables. */
  first?: boolean;
  /** Its body in report.md, and by default also in report.html and in a terminal. */
  blocks?(runs: Run[]): Block[];
  /** Its body in report.html. */
  html?(runs: Run[]): Html | null;
  /** All that a terminal shows of it, with any heading. */
  terminal?(runs: Run[]): Block[];
}

/** What leads a report. Backticks in its texts mark code. */
export interface Summary {
  /** The question that the runs answer. */
  title: string;
  /** The answer, in a sentence or two. */
  answer: string;
  body: Block[];
  /** How sure the answer is, and its limits. Lab errors, simulated servers and the config are added later. */
  notes: string[];
}

/** A way to fail, whose rate `diff` compares. Those that are `major` decide, if any of them changed. */
export interface Loss<Fields> {
  major: boolean;
  holds(fields: Fields): boolean;
}

/** Values that `diff` overrides in the rows of both sides, and a sentence that tells the reader why. */
export interface Alignment<Fields> {
  fields: Partial<Fields>;
  note: string;
}

/** How an experiment's captures become rows, and how tables show those. */
export interface Analyzer<Fields extends object = Record<string, unknown>> {
  title: string;
  /** A sentence or two above the tables: the question, and how to read the answer. */
  about: string;
  /** The command that repeats one row, if not `experiment`. Null if the report is to offer none. */
  command?: 'run' | null;
  /**
   * Every field of a row, in order, as JSON values. Each is a column of the tables and a value of `--metric`.
   * The names in `BaseRow` are taken.
   */
  columns: { [Name in keyof Fields]-?: Column<Fields> };
  /** Its findings hold, or it says that they do not, when packets were lost to the capture's size limit. */
  survivesCaptureLimit?: boolean;
  /** Throws `LabFailure` if the capture does not show that the experiment took place. */
  read(observation: Observation): Finding<Fields>[];
  /** Gives the same findings as `read` for a cell with a clock, whose capture then need not fit in memory. */
  follow?(subject: Subject): TickAnalyzer<Fields>;
  /**
   * The outcome in a word or two, for the table of resolvers by cases. Repeats agree, and `diff` sees no
   * change, when this and the grade are equal: keep times and noisy counts out of it.
   */
  outcome(fields: Fields): string;
  grade(fields: Fields): Judgement;
  /** Replaces the default summary. `runs` are those to sum up, and `all` adds those that a filter hid. */
  summarize?(runs: Run[], all: Run[]): Summary;
  sections?: Section[];
  /** Sentences for the report's notes. */
  notes?(runs: Run[]): string[];
  /** By default, `diff` treats a bad outcome as a major regression, and any other failure as a minor one. */
  losses?: Loss<Fields>[];
  /** Given the findings of both sides of a `diff`, takes out what only some of them measured. */
  align?(findings: Fields[]): Alignment<Fields> | undefined;
  /** What the fields of a finding must be like when they come from a metrics file, which anyone may have edited. */
  savedFields?: ZodType;
  /** Its captures were not made in the lab, so nothing is known of the software that ran, or of its config. */
  foreign?: boolean;
}

/** The capture cannot be trusted. The row gets `status: error`, and is never shown as a finding. */
export class LabFailure extends Error {}
