import type { Backend } from '../lab/lab.ts';
import { MAX_RESOLVERS } from '../lab/network.ts';
import type { Scenario } from '../runner/scenario.ts';
import { SharedLab } from '../runner/shared-lab.ts';
import type { Job } from './job.ts';

/** Every slot is made when the lab comes up, and its files stay until the lab goes. */
const MAX_SLOTS = 32;

export interface SlottedJob {
  scenario: Scenario;
  shared?: SharedLab;
}

/**
 * With this many different cells or fewer, each lab stays up from its first repeat to its later ones. With
 * more, the idle servers would take too much memory, so only neighbours share.
 */
const MAX_IDLE_LABS = 9;

/** Groups the jobs that share a lab, as many in each as its network has room for. */
function batchJobs(jobs: Job[]): Job[][] {
  const few = new Set(jobs.map(({ shares }) => shares?.key)).size <= MAX_IDLE_LABS;
  const batches: Job[][] = [];
  const newest = new Map<string, Job[]>();
  for (const job of jobs) {
    if (!job.shares) continue;
    const room = Math.min(MAX_SLOTS, Math.floor(MAX_RESOLVERS / (job.shares.resolvers + 1)));
    const batch = newest.get(job.shares.key);
    if (batch && batch.length < room && (few || batch === batches.at(-1))) batch.push(job);
    else newest.set(job.shares.key, batches[batches.push([job]) - 1] as Job[]);
  }
  return batches.filter(({ length }) => length > 1);
}

/** Puts the first try of each job in the lab that it shares with its repeats. */
export class LabSlots {
  readonly #slots = new Map<Job, () => Promise<SlottedJob>>();
  /** These are the labs that some job has yet to enter. */
  readonly #waiting = new Set<SharedLab>();

  constructor(jobs: Job[], backend: Backend, signal: AbortSignal) {
    for (const batch of batchJobs(jobs)) {
      let described: Promise<{ scenarios: Scenario[]; shared: SharedLab }> | undefined;
      const describeAll = async () => {
        const scenarios: Scenario[] = [];
        for (const [index, job] of batch.entries()) {
          scenarios.push(await job.buildScenario({ index, size: (job.shares?.resolvers ?? 0) + 1 }));
        }
        const shared = new SharedLab(scenarios as [Scenario], backend, signal);
        this.#waiting.add(shared);
        return { scenarios, shared };
      };
      for (const [index, job] of batch.entries()) {
        this.#slots.set(job, async () => {
          described ??= describeAll();
          const { scenarios, shared } = await described;
          if (index === batch.length - 1) this.#waiting.delete(shared);
          return { scenario: scenarios[index] as Scenario, shared };
        });
      }
    }
  }

  /** A later try, or a job that shares nothing, gets no shared lab. */
  async slot(job: Job): Promise<SlottedJob> {
    const slot = this.#slots.get(job);
    this.#slots.delete(job);
    return slot ? slot() : { scenario: await job.buildScenario() };
  }

  /** After an interruption, labs may still be waiting for their later repeats. */
  async close(): Promise<void> {
    await Promise.all([...this.#waiting].map((lab) => lab.close()));
  }
}
