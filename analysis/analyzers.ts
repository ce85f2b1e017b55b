// analysis/ names no experiment. It finds each one's analyzer here by its folder, so a new experiment needs no edit.

import type { Analyzer } from './analyzer.ts';
import { cubeOf } from './cubes.ts';
import { stepAnalyzer } from './expectations/analyzer.ts';
import { fileDetails, isFromFile } from './expectations/observe.ts';
import { latestFirst } from './results/cell.ts';
import type { Run } from './results/row.ts';
import { analyzerMeasure, type Measure } from './tables/measures.ts';

/** The key is the name of an analyzer's folder, which is the `experiment` of its cells. */
const ANALYZERS = new Map(
  Object.entries(
    import.meta.glob<{ analyzer: Analyzer }>('../experiments/*/analyze.ts', { eager: true }),
  ).map(([path, { analyzer }]) => [path.split('/').at(-2), analyzer]),
);

const OF_FILES = stepAnalyzer() as unknown as Analyzer;

/** Rows name their experiment, so those of an experiment file from elsewhere cannot have such a name. */
export const hasOwnAnalyzer = (experiment: string): boolean => ANALYZERS.has(experiment);

/** Any other name is that of an experiment file. */
export const analyzerOf = (experiment: string): Analyzer => ANALYZERS.get(experiment) ?? OF_FILES;

/** Gives the same, under the title and the words of the experiment file that was asked for last. */
export function analyzerOfRuns(experiment: string, runs: Run[]): Analyzer {
  const analyzer = analyzerOf(experiment);
  const cells = runs.map(({ cell }) => cell).filter(isFromFile);
  const [newest] = cells.sort(latestFirst);
  // Rows that outlived their cells have only the file's name.
  if (!newest) return hasOwnAnalyzer(experiment) ? analyzer : { ...analyzer, title: experiment };
  const { title, about = analyzer.about } = fileDetails(newest);
  return { ...analyzer, title, about };
}

export const measureOf = (experiment: string, metric?: string): Measure =>
  cubeOf(experiment)?.measure(metric) ?? analyzerMeasure(analyzerOf(experiment), metric);
