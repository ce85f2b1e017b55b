import type { OwnFlags } from '../definition/options.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Build } from '../software/build.ts';
import type { Cell } from '../study/plan.ts';
import type { Study } from '../study/study.ts';

/** An experiment gives the runner a scenario for each cell. The `analyze.ts` beside it reads its captures. */
export interface Experiment {
  id: string;
  summary: string;
  /** This is the path of the experiment file that it was read from. */
  file?: string;
  /** These flags hold where neither the user's flags nor a study file say otherwise, such as `scheme`. */
  defaults?: Record<string, string>;
  /** The values of its own flags are part of a cell's identity. */
  options?: OwnFlags;
  /** Each is a cell of its own, for every scheme, server and set of conditions. */
  cases?: string[];
  /** Gives builds to use besides the study's. `resolvers`, if given, are tested in place of the study's. */
  software?(study: Study): Promise<{ resolvers?: Build[]; extra?: Record<string, Build> }>;
  /** Estimates the steps of one cell: their seconds, their ticks, and the queries to each resolver in `ask` steps and in workloads. */
  size?(wait: number): { seconds: number; ticks?: number; queries?: number; workload?: number };
  /** Tells whether the clock ticks in this case, so that `--check-ticks` has something to check. */
  hasTicks?(name: string | undefined): boolean;
  /** Its repeats may share a lab: it has no supporting daemons, and its steps change nothing but its resolvers. */
  sharesLab?: boolean;
  buildScenario(cell: Cell): Promise<Scenario>;
}
