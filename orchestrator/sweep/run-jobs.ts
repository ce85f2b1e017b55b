import type { Backend } from '../lab/lab.ts';
import { runScenario } from '../runner/run-scenario.ts';
import type { Scenario } from '../runner/scenario.ts';
import { withSigningNotice } from '../study/signing-notice.ts';
import { CPU_SECONDS } from './estimate.ts';
import { interruptibly } from './interrupt.ts';
import type { Job } from './job.ts';
import { LabSlots } from './lab-slots.ts';
import { Progress } from './progress.ts';
import { schedule } from './scheduler.ts';

/** A repeat in a shared lab spends half of this at its end. Other jobs spend most at their start, which paces them. */
const cpuSeconds = ({ shares }: Job) => CPU_SECONDS.sharedResolver * (shares?.resolvers ?? 0);

/** Signing zones and booting machines would disturb running cells, so all of it is done before the first. */
export async function prepareJobs(jobs: Pick<Job, 'needs' | 'buildScenario'>[], backend: Backend) {
  if (jobs.length === 0) return;
  const known = new Set<string>();
  const hosts: Scenario['hosts'] = [];
  await withSigningNotice(async () => {
    for (const job of jobs) {
      if (job.needs.every((need) => known.has(need))) continue;
      for (const need of job.needs) known.add(need);
      hosts.push(...(await job.buildScenario()).hosts);
    }
  });
  await backend.prepare(hosts, console.error);
}

/** Runs prepared jobs, at most `limit` at once, with progress on standard error. */
export function runJobs(jobs: Job[], backend: Backend, limit = Number.POSITIVE_INFINITY): Promise<void> {
  return interruptibly(async (controller) => {
    const progress = new Progress(jobs.length);
    const { signal } = controller;
    const most = Math.min(limit, backend.capacity);
    // Cells that run one at a time would only take turns in a larger lab.
    const slots = new LabSlots(most > 1 ? jobs : [], backend, signal);
    const attempt = async (job: Job, onReady: () => void, last: boolean) => {
      signal.throwIfAborted();
      progress.update(job, 'starting');
      const { scenario, shared } = await slots.slot(job);
      const run = await runScenario(scenario, {
        backend,
        signal,
        shared,
        onPosition: (position) => progress.setPosition(job, position),
        onReady() {
          progress.update(job, 'running');
          onReady();
        },
      });
      if (run.disturbance && !last) {
        progress.postpone(job, `disturbed (${run.disturbance}); it will run again with less load`);
        return 'disturbed';
      }
      await job.finish(scenario, run);
      progress.finish(job, run.error ?? run.disturbance ?? [...run.failedResolvers.values()][0]);
      return 'done';
    };
    try {
      await schedule(jobs, { jobs: most, cpuSeconds }, (...args) =>
        attempt(...args).catch((error) => {
          // What stops one job from being saved, such as a full disk, would stop the others too.
          controller.abort(error);
          throw error;
        }),
      );
    } finally {
      progress.stop();
      await slots.close();
    }
  });
}
