import type { Counts } from '../timeline/outcome.ts';

/** What one resolver did between two jumps of the lab clock, or during one step that has none. */
export interface Tick extends Counts {
  /** When it began. All times here are lab time, in seconds since 1970. */
  time: number;
  rootQueries: number;
}

export const TICKS_PER_PACK = 64;

/** What one resolver did in a cell whose clock was moved. */
export interface Timeline {
  start: number;
  end: number;
  /** What the experiment did to the root, the network or the resolvers. */
  events: { time: number; text: string }[];
  ticks: Tick[];
  /** Each is packed as a trace is, and holds a list of the traces of `TICKS_PER_PACK` ticks. */
  traces: string[];
}
