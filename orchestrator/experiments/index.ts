import { checkRepeat } from './check-repeat.ts';
import { dname } from './dname.ts';
import type { Experiment } from './experiment.ts';
import { priming } from './priming.ts';
import { validation } from './validation.ts';

export const EXPERIMENTS: Experiment[] = [
  priming, //
  dname,
  validation,
  checkRepeat,
];
