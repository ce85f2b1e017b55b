import type { Run } from '../../analysis/results/row.ts';
import { unique, uniqueBy } from '../../common/collections.ts';
import { verbOf } from '../../orchestrator/definition/steps/index.ts';
import { CHANGE_NAMES, type Change, UNCHANGED } from './changes.ts';
import type { Trial } from './cuts.ts';
import { findEffects } from './effects.ts';
import { findFailure, rowsOf } from './failure.ts';
import { applyChange } from './scenario.ts';
import { tryChanges } from './stages.ts';
import { planTrial, runTrials, type TrialContext } from './trials.ts';

/** The server of full glue keeps its first zones, and needs the proxy for itself. These steps allow for that. */
const STEPS_WITH_FULL_GLUE = ['ask', 'wait', 'network', 'restart'];

function suits(change: Change, { before = [], steps, conditions, rule }: Trial): boolean {
  // A rule may be about the glue that its own server gives.
  if (change === 'full-glue')
    return !rule && [...before, ...steps].every((step) => STEPS_WITH_FULL_GLUE.includes(verbOf(step) ?? ''));
  // Debian's config is run as it is.
  return conditions.config === 'debian' ? change.startsWith('ipv') : !change.startsWith('glue-in');
}

/** A change under which the step neither passed nor failed, as when a check does not apply, has cured nothing. */
function keepJudged(runs: Run[]): Run[] {
  const kept = runs.filter(
    ({ row }) => row.status === 'error' || row.result === 'pass' || row.result === 'fail',
  );
  for (const name of unique(runs.map(({ row }) => row.case)))
    if (!kept.some(({ row }) => row.case === name))
      console.error(`The change ${name} is left out. No run with it could be judged.`);
  return kept;
}

/** Finds the failure of a trial, or that of its step `variant`, and tries each change on it. */
export async function tryFileChanges(trial: Trial, context: TrialContext, variant?: string, repeat?: number) {
  let unchanged: Run[] = [];
  const { found, broken } = await tryChanges(
    {
      changes: CHANGE_NAMES.filter((change) => suits(change, trial)),
      plan: (change) => planTrial(change, applyChange(change, trial), context),
      async run(cases, times) {
        const trials = Object.fromEntries(cases.map((name) => [name, applyChange(name, trial)]));
        const { runs, broken } = await runTrials(trials, context, times);
        const isChanged = !cases.includes(UNCHANGED);
        if (!isChanged) unchanged = variant ? rowsOf(runs, variant) : runs;
        const failure = findFailure(unchanged);
        const rows = failure
          ? [
              ...rowsOf(unchanged, failure.variant),
              ...(isChanged ? keepJudged(rowsOf(runs, failure.variant)) : []),
            ]
          : uniqueBy(unchanged, ({ cell }) => cell.id);
        // A step that fails in another way is not cured.
        const shows = ({ row }: Run) => row.result === 'fail';
        return { found: findEffects(rows, [{ words: `failed "${failure?.variant}"`, shows }]), broken };
      },
    },
    repeat,
  );
  return { found, broken, failure: findFailure(unchanged) };
}
