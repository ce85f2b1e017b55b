import { groupsOf } from '../common/collections.ts';
import { count } from '../common/count.ts';
import { InputError } from '../common/input-error.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import { cachedOnly } from '../orchestrator/software/cache-entry.ts';
import { type Combination, combine, takeShard } from '../orchestrator/study/combinations.ts';
import { planCells } from '../orchestrator/study/plan.ts';
import { publicId } from '../orchestrator/study/select.ts';
import { withSigningNotice } from '../orchestrator/study/signing-notice.ts';
import { allSetups, type Study } from '../orchestrator/study/study.ts';
import { makeContext } from '../orchestrator/sweep/context.ts';
import { estimate } from '../orchestrator/sweep/estimate.ts';
import { checkResultsFolder, hasCells, keptCells } from '../orchestrator/sweep/folder.ts';
import { planStudy, type RunStudyOptions } from '../orchestrator/sweep/run-study.ts';

/** A cell's id depends on its builds, so it is known only if none has to be compiled or taken from a VM. */
async function countHeld(experiment: Experiment, study: Study, settings: RunStudyOptions): Promise<number> {
  if (study.backend !== 'netns' && allSetups(study).some(({ box }) => box))
    throw new Error('Only its VM can tell which build a box has.');
  const { cells } = await cachedOnly(() => planStudy(experiment, study, settings));
  const isKept = keptCells(settings.out);
  return cells.filter(({ id }) => isKept(id)).length;
}

/** Some mistakes of an experiment file show only when its zones are built. This compiles no software for that. */
async function checkZones(experiment: Experiment, study: Study, combinations: Combination[]): Promise<void> {
  const samples = groupsOf(combinations, (one) => [one.case, one.scheme.id]).map(([first]) => first);
  try {
    const context = await cachedOnly(() => makeContext(experiment, { ...study, backend: 'netns' }));
    for (const cell of planCells(samples, study, context))
      await withSigningNotice(() => experiment.buildScenario(cell));
  } catch (error) {
    if (error instanceof InputError) throw error;
    console.error(`A dry run cannot check the zones. ${(error as Error).message}`);
  }
}

function describe({ scheme, server, conditions, repeat, case: name }: Combination): string {
  // Scripts read these lines, and the first release had no `config` in them.
  const { config, ...always } = conditions;
  const values = { case: name, ...always, config: config !== 'study' && config, repeat };
  const pairs = Object.entries(values).flatMap(([key, value]) => (value ? `${key}=${value}` : []));
  return `${scheme.id.padEnd(6)} ${publicId(server).padEnd(12)} ${pairs.join(' ')}\n`;
}

/** Prints a line for each cell of the study, and what it will cost to run those that the folder lacks. */
export async function dryRun(experiment: Experiment, study: Study, settings: RunStudyOptions): Promise<void> {
  const { cases, filter = Boolean, shard, jobs, out, again } = settings;
  const combinations = takeShard(combine(study, cases ?? experiment.cases).filter(filter), shard);
  checkResultsFolder(out);
  if (settings.options?.edition) await checkZones(experiment, study, combinations);
  process.stdout.write(combinations.map(describe).join(''));

  const checks = combinations.filter((one) => settings.checkTicks && experiment.hasTicks?.(one.case)).length;
  const total = combinations.length + checks;
  let held = 0;
  if (!again && hasCells(out)) {
    try {
      held = await countHeld(experiment, study, settings);
      console.error(`${out} already holds ${held} of ${count(total, 'cell')}.`);
    } catch (error) {
      console.error(`A dry run cannot tell which cells ${out} already holds. ${(error as Error).message}`);
    }
  }
  console.error(estimate(experiment, study, total - held, jobs, checks && checks / total));
}
