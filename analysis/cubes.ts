// Only this file and analyzers.ts lead from analysis/ to experiments/. The two are separate because the
// report's page imports this one, and analyzers do not run in a browser.

import type { Measure } from './tables/measures.ts';
import type { Block, Table } from './tables/table.ts';

/**
 * Tables of resolvers, servers and schemes with texts, colours and a legend of an experiment's own, in place
 * of the usual ones. A `cube.ts` in its folder exports them as `cube`, and must run in a browser.
 */
export interface Cube {
  /** What the page offers to show in the tables, by the value of `--metric`. The first is the default. */
  metrics: Record<string, string>;
  /** With `classes`, counts are shown as ranges. */
  measure(metric?: string, classes?: boolean): Measure;
  legend(tables: Table[], measure: Measure): Block;
  /** Its names in the page's URL start with this. The default is the experiment's name and a dot. */
  prefix?: string;
}

const CUBES = new Map(
  Object.entries(import.meta.glob<{ cube: Cube }>('../experiments/*/cube.ts', { eager: true })).map(
    ([path, { cube }]) => [path.split('/').at(-2), cube],
  ),
);

export const cubeOf = (experiment: string): Cube | undefined => CUBES.get(experiment);
