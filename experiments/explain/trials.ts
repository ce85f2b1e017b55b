import { isDeepStrictEqual } from 'node:util';
import { mapConditions } from '../../analysis/results/conditions.ts';
import { unique } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import { printDefinition } from '../../orchestrator/definition/print.ts';
import { readExperimentFile } from '../../orchestrator/definition/read-file.ts';
import { compile } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { type LoadedFile, planCases, planFile } from '../../orchestrator/scenario/load.ts';
import type { Combination } from '../../orchestrator/study/combinations.ts';
import { Problems } from '../../orchestrator/study/problems.ts';
import type { Study } from '../../orchestrator/study/study.ts';
import { planStudy, type RunStudyOptions, runStudy } from '../../orchestrator/sweep/run-study.ts';
import type { Trial } from './cuts.ts';
import { provideNsd, VARIES, withFullGlue } from './scenario.ts';

/** All trials of one command have this file's folder, this study of one cell, and this limit of jobs. */
export type TrialContext = Pick<LoadedFile, 'file' | 'study'> & { out: string; jobs?: number };

/** The file's warnings have been printed once already. */
class QuietProblems extends Problems {
  override warn(): void {}
}

/** Makes a study with a case for each trial. Each is read back from its YAML, so what runs is what can be printed. */
async function studyOf(trials: Record<string, Trial>, { file, study, out, jobs }: TrialContext, repeat = 1) {
  const problems = new QuietProblems();
  const read = [];
  for (const [name, { conditions, ...definition }] of Object.entries(trials)) {
    const { cases } = await readExperimentFile(printDefinition(definition), file.path, problems);
    read.push(...cases.map((one) => ({ ...one, name })));
  }
  problems.throwIfAny();
  const cases = await planCases(read, { source: study.source });
  problems.throwIfAny();
  const { experiment: ofFile } = planFile(file, cases, study);
  const experiment: Experiment = {
    ...ofFile,
    // No file holds these cases.
    file: undefined,
    id: cases[0]?.definition.rule ? 'judged-by-rule' : 'explain-file',
    async software(own) {
      const software = await ofFile.software?.(own);
      return { ...software, extra: { ...software?.extra, ...(await provideNsd(own)) } };
    },
    async buildScenario(cell) {
      const { plan } = cases.find(({ name }) => name === cell.case) as (typeof cases)[number];
      const scenario = await compile(plan, cell, { schemes: study.catalogue.schemes, varies: VARIES });
      return withFullGlue(scenario, plan, cell);
    },
  };
  const conditions = mapConditions((name) =>
    unique(Object.values(trials).map((one) => one.conditions[name])),
  );
  const filter = (one: Combination) => isDeepStrictEqual(one.conditions, trials[one.case ?? '']?.conditions);
  const settings: RunStudyOptions = { out, jobs, filter };
  return [experiment, { ...study, conditions, repeat } as Study, settings] as const;
}

/** Throws an `InputError` if a trial has a mistake, or if a resolver cannot take it. */
export const planTrial = async (name: string, trial: Trial, context: TrialContext) =>
  planStudy(...(await studyOf({ [name]: trial }, context)));

export const canRun = (trial: Trial, context: TrialContext): Promise<boolean> =>
  planTrial('trial', trial, context).then(Boolean, (error) => {
    if (error instanceof InputError) return false;
    throw error;
  });

/** Runs each trial until the folder holds `repeat` runs of it. */
export const runTrials = async (trials: Record<string, Trial>, context: TrialContext, repeat: number) =>
  runStudy(...(await studyOf(trials, context, repeat)));
