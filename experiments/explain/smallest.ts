import { join } from 'node:path';
import { buildMatcher } from '../../analysis/results/names.ts';
import type { Run } from '../../analysis/results/row.ts';
import { fisherExact, SIGNIFICANCE } from '../../analysis/statistics/fisher.ts';
import type { Rate } from '../../analysis/statistics/rate.ts';
import { groupsOf } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import type { Step } from '../../orchestrator/definition/steps/index.ts';
import type { Build } from '../../orchestrator/software/build.ts';
import { type BuildChoice, selectResolvers } from '../../orchestrator/study/builds.ts';
import type { Trial } from './cuts.ts';
import { type Failure, rateOf, rowsOf } from './failure.ts';
import { runsToShow, shrink } from './shrink.ts';
import { runsPerChange } from './stages.ts';
import { canRun, runTrials, type TrialContext } from './trials.ts';

/** The runs of cuts go to this folder of the results, until the command ends. */
export const SCRATCH = 'trials';

/** A control that passed in all its first runs may still fail this share of them by chance. */
const CONTROL_CHANCE = 1 / 8;

export interface Smallest {
  trial: Trial;
  /** These are its last runs, of the resolver and of its control. No cut was chosen by them. */
  failed: Run[];
  rate: Rate;
  control?: { id: string; passed: Rate };
}

/** Keeps only what is judged: one rule, or the steps up to the failing one with this resolver's expectation. */
function focusOn({ variant }: Failure, { about, defaults, ...trial }: Trial, build: Build): Trial {
  if (trial.rule) return { ...trial, rule: [...trial.rule.split('/', 2), variant].join('/') };
  const focus = ({ name, expect: { for: others = {}, ...common } = {}, ...step }: Step) => {
    const own = Object.entries(others).filter(([pattern]) => buildMatcher(pattern)(build.id, build.driver));
    const expect = Object.assign(common, ...own.map(([, one]) => one));
    return (name === variant ? { name, ...step, expect } : step) as Step;
  };
  const last = trial.steps.findIndex(({ name }) => name === variant);
  return {
    ...trial,
    before: trial.before?.map(focus),
    steps: trial.steps.slice(0, last + 1 || 1).map(focus),
  };
}

const withResolvers = (context: TrialContext, resolvers: BuildChoice[]): TrialContext => ({
  ...context,
  study: { ...context.study, resolvers },
});

const passes = ({ row }: Run) => row.result === 'pass';

/** Looks among the newest packaged resolvers of each family for one that passes in every run. */
async function findControl(
  trial: Trial,
  context: TrialContext,
  rate: Rate,
): Promise<BuildChoice | undefined> {
  const { builds, resolvers } = context.study;
  const others = selectResolvers(builds).filter((one) => !resolvers.includes(one));
  const newest = groupsOf(others, ({ driver }) => driver).flatMap((family) => family.slice(-1));
  const own = { ...withResolvers(context, newest), out: join(context.out, SCRATCH, 'control') };
  if (!(await canRun(trial, own))) return undefined;
  console.error('Looking for a resolver that passes, as a control.');
  const { runs } = await runTrials({ control: trial }, own, Math.max(4, 2 * runsToShow(rate)));
  return newest.find(({ name }) => runs.every((run) => run.row.resolver !== name || passes(run)));
}

/** Cuts a trial down while it fails in the same way, and then measures the result afresh. */
export async function findSmallest(
  whole: Trial,
  failure: Failure,
  given: TrialContext,
  repeat = runsPerChange([failure.rate]),
): Promise<Smallest | undefined> {
  const { rate } = failure;
  const build = await (given.study.resolvers[0] as BuildChoice).provide();
  const first = focusOn(failure, whole, build);
  const control = await findControl(first, given, rate);
  const context = withResolvers(given, [...given.study.resolvers, ...(control ? [control] : [])]);
  const judge = (runs: Run[]) => {
    const of = (id?: string) => rowsOf(runs, failure.variant).filter(({ row }) => row.resolver === id);
    const [own, passed] = [rateOf(of(build.id), failure.showsIn), rateOf(of(control?.name), passes)];
    // Each further run that the control did not pass cancels one failure.
    const excused = Math.floor(own.runs * CONTROL_CHANCE);
    const cancelled = control ? Math.max(0, own.runs - passed.hits - excused) : 0;
    return {
      failed: of(build.id).filter(failure.showsIn),
      own,
      passed,
      fair: { ...own, hits: Math.max(0, own.hits - cancelled) },
    };
  };

  let batches = 0;
  const measure = async (trials: Trial[], times: number) => {
    const named: Record<string, Trial> = {};
    for (const [index, trial] of trials.entries())
      if (await canRun(trial, context)) named[`cut-${index}`] = trial;
    const size = Object.keys(named).length;
    if (size === 0) return [];
    console.error(`Running ${count(size, 'smaller file')}, ${count(times, 'time')}.`);
    const out = join(context.out, SCRATCH, String(++batches));
    const { runs } = await runTrials(named, { ...context, out }, times);
    return trials.map((_, index) => {
      const { fair } = judge(runs.filter(({ row }) => row.case === `cut-${index}`));
      return fair.runs > 0 ? fair : undefined;
    });
  };
  const options = { rate, measure, hasControl: Boolean(control) };
  const trials = await shrink(first, { ...options, whole: failure.isTooFew ? failure.variant : undefined });

  for (const trial of trials.toReversed()) {
    console.error(`Running the smallest file ${count(repeat, 'time')}.`);
    const { failed, own, fair, passed } = judge((await runTrials({ smallest: trial }, context, repeat)).runs);
    const isRarer = fair.hits / fair.runs < rate.hits / rate.runs && fisherExact(fair, rate) < SIGNIFICANCE;
    if (fair.hits > 0 && !isRarer)
      return { trial, failed, rate: own, control: control && { id: control.name, passed } };
    console.error('It failed less often than the whole file, so its last cuts are undone.');
  }
  return undefined;
}
