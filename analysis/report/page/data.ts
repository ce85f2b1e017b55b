import type { Comparison } from '../../expectations/details.ts';
import type { Point } from '../../results/row.ts';
import type { Grade } from '../../tables/table.ts';
import type { Chart } from '../../timeline/chart.ts';

export interface PageRun extends Point {
  outcome: string;
  grade: Grade;
  /** Larger is worse, and 0 is no failure. */
  severity: number;
  comparisons?: Comparison[];
  /** The analyzer formats some fields in its own way, and their texts are here. */
  texts?: Record<string, string>;
  /** This command line repeats the run, in the report's folder. */
  command: string | null;
  /** It is packed as `Run.trace` is, or null if the page had no room for it. */
  trace: string | null;
}

/** report.html embeds this for its script. */
export interface PageData {
  runs: PageRun[];
  /** Each experiment has a title for each of its fields. */
  titles: Record<string, Record<string, string>>;
  timelines: Chart[];
}
