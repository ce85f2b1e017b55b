import { count } from '../../common/count.ts';
import { JUMPS_PER_CHECKED_TICK } from '../lab/clock/jumps.ts';
import type { Experiment } from '../scenario/experiment.ts';
import type { Study } from '../study/study.ts';
import { usableCores } from './headroom.ts';
import { formatDuration } from './progress.ts';

/** These rough costs come from `npm run bench`. Those of a tick and a query are for each resolver. */
export const CPU_SECONDS = {
  lab: 1,
  cell: 0.4,
  resolver: 0.13,
  sharedResolver: 0.1,
  tick: 0.005,
  workload: 1e-4,
};
const DISK_BYTES = { cell: 100e3, resolver: 100e3, tick: 3500, query: 2200, workload: 150 };
const VM_SECONDS = 40;
const JUMP_SECONDS = 0.03;

export function estimate(
  experiment: Experiment,
  study: Study,
  cells: number,
  jobs = Number.POSITIVE_INFINITY,
  shareOfTickChecks = 0,
): string {
  const resolvers = study.resolvers.length;
  const labs = experiment.sharesLab ? Math.min(1, 2 / study.repeat) : 1;
  const size = experiment.size?.(study.wait) ?? { seconds: 3 * study.wait };
  const { ticks = 0, queries = 0, workload = 0 } = size;
  const addedJumps = shareOfTickChecks * (JUMPS_PER_CHECKED_TICK - 1) * ticks;
  const steps =
    size.seconds + addedJumps * JUMP_SECONDS + (CPU_SECONDS.workload * workload * (resolvers - 1)) / 2;
  const cpu = CPU_SECONDS.lab * labs + CPU_SECONDS.cell + CPU_SECONDS.resolver * resolvers;
  const cpuOfTicks = (CPU_SECONDS.tick * (ticks + addedJumps) + CPU_SECONDS.workload * workload) * resolvers;
  const bytes =
    DISK_BYTES.resolver +
    DISK_BYTES.tick * ticks +
    DISK_BYTES.query * queries +
    DISK_BYTES.workload * workload;
  const one = steps + (study.backend === 'netns' ? cpu / 2 : VM_SECONDS);
  const between = study.backend === 'netns' ? Math.max((cpu + cpuOfTicks) / usableCores(), one / jobs) : one;
  const seconds = cells === 0 ? 0 : one + (cells - 1) * between;
  const megabytes = Math.ceil((cells * (DISK_BYTES.cell + bytes * resolvers)) / 1e6);
  return `Estimate: about ${formatDuration(seconds)} and ${megabytes.toLocaleString('en')} MB of disk, for ${count(cells, 'cell')} of ${count(resolvers, 'resolver')}.`;
}
