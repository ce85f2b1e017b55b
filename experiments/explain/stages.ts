import type { Rate } from '../../analysis/statistics/rate.ts';
import { count } from '../../common/count.ts';
import { InputError } from '../../common/input-error.ts';
import { type Change, UNCHANGED } from './changes.ts';
import type { Explanation } from './effects.ts';

/** The unchanged cell runs this often, in stages, until it has failed often enough to give a rate. */
const STAGES = [16, 64, 192];
const ENOUGH_FAILURES = 12;

/** Each change runs so often that the unchanged rate would give this many failures, within these bounds. */
const CHANGE_RUNS = { failures: 9, least: 12, most: 96 };

/** Gives how often a changed cell must run to be compared with these unchanged rates. */
export function runsPerChange(rates: Rate[]): number {
  const needed = rates.map(({ hits, runs }) => (CHANGE_RUNS.failures * runs) / hits);
  return Math.min(CHANGE_RUNS.most, Math.ceil(Math.max(CHANGE_RUNS.least, ...needed)));
}

/** This is a cell that can run unchanged or with a change: the priming test, or a case of a file. */
export interface ChangeableCell {
  changes: Change[];
  /** Throws an `InputError` if the cell cannot take the change. */
  plan(change: Change): Promise<unknown>;
  /** Runs these cases until each has `repeat` runs, and gives what all runs so far show. */
  run(cases: string[], repeat: number): Promise<{ found: Explanation[]; broken: boolean }>;
}

/** A resolver of the user's own may have no way to take a change, such as a hints file. */
async function findPossibleChanges(cell: ChangeableCell): Promise<Change[]> {
  const possible: Change[] = [];
  for (const change of cell.changes) {
    try {
      await cell.plan(change);
      possible.push(change);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`The change ${change} is left out. ${error.message}`);
    }
  }
  return possible;
}

/** Finds the rate of a cell's failure, and then tries each change. `fixedRepeat` replaces both numbers of runs. */
export async function tryChanges(cell: ChangeableCell, fixedRepeat?: number) {
  let unchanged = { found: [] as Explanation[], broken: false };
  let rates: Rate[] = [];
  for (const repeat of fixedRepeat ? [fixedRepeat] : STAGES) {
    if (!fixedRepeat && rates.length === 0 && repeat === STAGES.at(-1)) break;
    console.error(`Running the cell unchanged, ${count(repeat, 'time')} in all.`);
    unchanged = await cell.run([UNCHANGED], repeat);
    rates = unchanged.found.flatMap((one) => (one.symptom ? one.unchanged : []));
    if (unchanged.broken || (rates.length > 0 && rates.every(({ hits }) => hits >= ENOUGH_FAILURES))) break;
  }
  if (rates.length === 0) return unchanged;
  const repeat = fixedRepeat ?? runsPerChange(rates);
  console.error(`Running each change ${count(repeat, 'time')}.`);
  const { found, broken } = await cell.run(await findPossibleChanges(cell), repeat);
  return { found, broken: broken || unchanged.broken };
}
