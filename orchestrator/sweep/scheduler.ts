import { setTimeout as sleep } from 'node:timers/promises';
import { hasFreeCore, meterSpareCores, spareMemory, usableCores } from './headroom.ts';

const TICK_MS = 100;

/** This is what the largest cell needs, with room to spare. */
const CELL_BYTES = 700e6;

/** This is how many cores must have been idle over the last tick for another cell to start. */
const SPARE_CORES = 0.3;

const thisMachine = () => ({
  cores: usableCores(),
  spareCores: meterSpareCores(),
  hasFreeCore,
  spareMemory,
});

/** Runs one cell. It calls `onReady` when its daemons are up, and `last` says that no further try will come. */
type Attempt<T> = (cell: T, onReady: () => void, last: boolean) => Promise<'done' | 'disturbed'>;

interface Try<T> {
  /** These are the cells that are due for it. */
  waiting: T[];
  /** A cell starts while fewer than these run: in all, on this try, and with their daemons still starting. */
  most: { running: number; alike: number; starting: number };
}

/** A cell that waits needs little CPU time, so second tries need not wait for first ones to end. */
const planTries = <T>(cells: T[], jobs: number, cores: number): Try<T>[] => [
  { waiting: [...cells], most: { running: jobs, alike: jobs, starting: Math.max(1, Math.floor(cores)) } },
  { waiting: [], most: { running: jobs, alike: 4, starting: 1 } },
  { waiting: [], most: { running: 1, alike: 1, starting: 1 } },
];

interface Limits<T> {
  jobs: number;
  /** This is the least CPU time that a cell needs from its start to its end. */
  cpuSeconds(cell: T): number;
}

/** Overlaps cells as far as the machine has room. Disturbed ones run again with less load, and at last alone. */
export async function schedule<T>(
  cells: T[],
  limits: Limits<T>,
  attempt: Attempt<T>,
  machine = thisMachine(),
) {
  const { jobs, cpuSeconds } = limits;
  const tries = planTries(cells, jobs, machine.cores);
  const running = new Map<Promise<void>, Try<T>>();
  const starting = new Set<T>();
  const errors: unknown[] = [];
  let nextStart = 0;

  const findDue = () => (errors.length > 0 ? undefined : tries.find(({ waiting }) => waiting.length > 0));

  const hasRoom = (due: Try<T>) =>
    // To wait for idle time after each start would waste it.
    (machine.spareCores() >= SPARE_CORES || machine.hasFreeCore()) &&
    performance.now() >= nextStart &&
    running.size < due.most.running &&
    [...running.values()].filter((other) => other === due).length < due.most.alike &&
    starting.size < due.most.starting &&
    machine.spareMemory() > CELL_BYTES * (starting.size + 1);

  const start = (due: Try<T>) => {
    const cell = due.waiting.shift() as T;
    const next = tries[tries.indexOf(due) + 1];
    starting.add(cell);
    // Cells that start close together also end close together, and idle time at their start hides that load.
    nextStart = performance.now() + (1000 * cpuSeconds(cell)) / machine.cores;
    const job: Promise<void> = attempt(cell, () => starting.delete(cell), !next)
      .finally(() => starting.delete(cell))
      .then(
        (outcome) => void (outcome === 'disturbed' && next?.waiting.push(cell)),
        (error) => void errors.push(error),
      )
      .finally(() => running.delete(job));
    running.set(job, due);
  };

  while (findDue() || running.size > 0) {
    if (running.size > 0) await (findDue() ? sleep(TICK_MS) : Promise.race(running.keys()));
    const due = findDue();
    // With nothing running there is nothing to wait for, so even a busy machine makes progress.
    if (due && (running.size === 0 || hasRoom(due))) start(due);
  }
  if (errors.length > 0) throw errors[0];
}
