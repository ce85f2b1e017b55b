import { groupsOf } from '../common/collections.ts';
import { count } from '../common/count.ts';
import { InputError } from '../common/input-error.ts';
import { treeName } from '../orchestrator/lab/vagrant/trees.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import { cachedOnly, NotCachedError } from '../orchestrator/software/cache-entry.ts';
import type { BuildChoice } from '../orchestrator/study/builds.ts';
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

/** Gives the resolvers that can be checked with nothing fetched or compiled. */
async function checkableResolvers({ resolvers }: Study): Promise<BuildChoice[]> {
  const checkable: BuildChoice[] = [];
  for (const choice of resolvers) {
    const build = await cachedOnly(choice.provide).catch((error) => {
      if (!(error instanceof NotCachedError)) throw error;
      console.error(
        `A dry run fetches and compiles nothing, so it cannot check the program of ${choice.name}.`,
      );
      return choice.standIn?.();
    });
    if (build) checkable.push({ ...choice, provide: async () => build });
  }
  return checkable;
}

/** Many mistakes show only when a cell is compiled. Only an experiment file's zones can clash with a scheme. */
async function checkCells(
  experiment: Experiment,
  study: Study,
  combinations: Combination[],
  { options }: RunStudyOptions,
) {
  const samples = groupsOf(combinations, (one) => [
    one.case,
    options?.edition && one.scheme.id,
    one.conditions.hints,
    one.conditions.config,
  ]);
  const own = { ...study, resolvers: await checkableResolvers(study), backend: 'netns' };
  try {
    const context = await cachedOnly(() => makeContext(experiment, own, options));
    // Some runs are refused by the back end's name, and a VM runs no program of this machine.
    const backend = { ...context.backend, name: study.backend };
    if (backend.name !== 'netns') context.software.resolvers.forEach(treeName);
    for (const cell of planCells(
      samples.map(([first]) => first),
      own,
      { ...context, backend },
    ))
      await withSigningNotice(() => experiment.buildScenario(cell));
  } catch (error) {
    if (error instanceof InputError) throw error;
    console.error(`A dry run cannot check the cells. ${(error as Error).message}`);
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
  await checkCells(experiment, study, combinations, settings);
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
