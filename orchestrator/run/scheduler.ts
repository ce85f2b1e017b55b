import { setTimeout as sleep } from 'node:timers/promises';
import { meterSpareCores, spareMemory, usableCores } from './headroom.ts';

const TICK_MS = 100;

/** What the largest cell needs, with room to spare. */
const CELL_BYTES = 700e6;

/** How many cores must have been idle over the last tick for another cell to start. */
const SPARE_CORES = 0.3;

export interface Machine {
  cores: number;
  spareCores(): number;
  spareMemory(): number;
}

export const thisMachine = (): Machine => ({
  cores: usableCores(),
  spareCores: meterSpareCores(),
  spareMemory,
});

/** Runs one cell. It calls `onReady` when its daemons are up, and `last` says that no further try will come. */
export type Attempt<T> = (cell: T, onReady: () => void, last: boolean) => Promise<'done' | 'disturbed'>;

interface Limits {
  jobs: number;
  /** Starting daemons is nearly all of a cell's CPU time; the rest is waiting. */
  starting: number;
}

async function runPass<T>(
  cells: T[],
  limits: Limits,
  machine: Machine,
  attempt: (cell: T, onReady: () => void) => Promise<void>,
): Promise<void> {
  const running = new Set<Promise<void>>();
  const starting = new Set<T>();
  const errors: unknown[] = [];

  const hasRoom = () =>
    machine.spareCores() >= SPARE_CORES &&
    running.size < limits.jobs &&
    starting.size < limits.starting &&
    machine.spareMemory() > CELL_BYTES * (starting.size + 1);

  for (const cell of cells) {
    // With nothing running there is nothing to wait for, so even a busy machine makes progress.
    while (running.size > 0 && errors.length === 0) {
      await sleep(TICK_MS);
      if (hasRoom()) break;
    }
    if (errors.length > 0) break;
    starting.add(cell);
    const job: Promise<void> = attempt(cell, () => starting.delete(cell))
      .catch((error) => void errors.push(error))
      .finally(() => {
        starting.delete(cell);
        running.delete(job);
      });
    running.add(job);
  }
  await Promise.all(running);
  if (errors.length > 0) throw errors[0];
}

/** Overlaps cells as far as the machine has room. Disturbed ones run again with less load, and at last alone. */
export async function schedule<T>(cells: T[], jobs: number, attempt: Attempt<T>, machine = thisMachine()) {
  const passes: Limits[] = [
    { jobs, starting: Math.max(1, Math.floor(machine.cores)) },
    { jobs: Math.min(jobs, 4), starting: 1 },
    { jobs: 1, starting: 1 },
  ];
  let pending = cells;
  for (const limits of passes) {
    const disturbed: T[] = [];
    await runPass(pending, limits, machine, async (cell, onReady) => {
      if ((await attempt(cell, onReady, limits === passes.at(-1))) === 'disturbed') disturbed.push(cell);
    });
    pending = disturbed;
  }
}
