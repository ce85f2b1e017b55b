import { checkRepeat } from './check-repeat.ts';
import { dname } from './dname.ts';
import type { Experiment } from './experiment.ts';
import { largeResponse } from './large-response.ts';
import { priming } from './priming.ts';
import { rootCache } from './root-cache.ts';
import { searchList } from './search-list.ts';
import { validation } from './validation.ts';

export const EXPERIMENTS: Experiment[] = [
  priming, //
  dname,
  validation,
  checkRepeat,
  largeResponse,
  searchList,
  rootCache,
];
