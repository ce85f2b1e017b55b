import type { Experiment } from './experiment.ts';
import { priming } from './priming.ts';

export const EXPERIMENTS: Experiment[] = [
  priming, //
];
