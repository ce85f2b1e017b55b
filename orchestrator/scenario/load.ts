import { resolve } from 'node:path';
import { buildMatcher } from '../../analysis/results/names.ts';
import { sum } from '../../common/collections.ts';
import { digest } from '../../common/digest.ts';
import type { Definition } from '../definition/definition.ts';
import {
  AXES,
  type Axis,
  type Case,
  type ExperimentFile,
  readExperimentFile,
} from '../definition/read-file.ts';
import { JUMPS_PER_CHECKED_TICK } from '../lab/clock/jumps.ts';
import { findById } from '../study/catalogue.ts';
import type { Combination } from '../study/combinations.ts';
import { Problems } from '../study/problems.ts';
import { readTextFile, readYaml } from '../study/read-yaml.ts';
import { selectByPattern, selectServers } from '../study/select.ts';
import { loadStudy, type Study } from '../study/study.ts';
import { checkClockFits } from './clock.ts';
import { compile, planDefinition } from './compile.ts';
import type { Experiment } from './experiment.ts';
import { needsProvider } from './interference.ts';
import { nameOfRows } from './library.ts';
import { schemeStepsOf } from './other-schemes.ts';
import type { CasePlan } from './plan.ts';
import { checkLimits, type PlanOptions, planCase, sizeOf } from './plan-case.ts';
import { checkPopulation, withPopulation } from './population.ts';
import { equipResolvers } from './resolver-options.ts';
import { provideForwarder } from './resolvers.ts';
import type { PlannedStep } from './steps/context.ts';
import { checkLoadFits } from './tlds.ts';

type Flags = Record<string, string | undefined>;

export interface LoadedFile {
  file: ExperimentFile;
  experiment: Experiment;
  study: Study;
  /** Tells whether a combination is one that its case asks for. */
  filter(combination: Combination): boolean;
}

const flagOf = (axis: Axis) => (axis === 'schemes' || axis === 'servers' ? axis.slice(0, -1) : axis);

function holds(axis: Axis, value: string, { scheme, server, conditions }: Combination, { catalogue }: Study) {
  if (axis === 'schemes') return selectByPattern(catalogue.schemes, value, 'scheme').includes(scheme);
  if (axis === 'servers') return selectServers(catalogue, value).includes(server);
  return conditions[axis] === value;
}

export type PlannedCase = Case & { plan: CasePlan<PlannedStep> };

export async function planCases(cases: Case[], options?: PlanOptions): Promise<PlannedCase[]> {
  const planned: PlannedCase[] = [];
  for (const one of cases)
    planned.push({ ...one, plan: await planCase(one.definition, one.locations, options) });
  for (const { plan } of planned) checkLimits(plan);
  return planned;
}

/** A pattern with a typing error would leave a resolver with the wrong expectations, or with none. */
function checkPatterns({ locations }: Case, { builds }: Study): void {
  // The id of a defined build is not known before it is built, but it starts with its family.
  const matchesSome = (pattern: string) =>
    builds.some(
      ({ name, driver, defined }) =>
        buildMatcher(pattern)(name, driver) || (defined && pattern.startsWith(driver)),
    );
  for (const [{ expect: { for: others = {}, ...common } = {} }, location] of locations.steps) {
    const patterns = Object.keys(others);
    const hasOthers = Object.keys(common).length > 0 || patterns.some(matchesSome);
    for (const pattern of patterns.filter((one) => !matchesSome(one))) {
      const at = location.at('expect', 'for', pattern);
      const message = `"for" names ${JSON.stringify(pattern)}, which matches no resolver on this machine`;
      if (hasOthers) at.addWarning(`${message}.`);
      else
        at.addError(
          `${message}, so the step would expect nothing. "rootlab list resolvers" gives their ids.`,
        );
    }
  }
}

/**
 * Reads an experiment file and its study. A flag beats `studyFile`, and that beats the experiment file.
 * `flags` also has the values of the file's own `options`.
 */
export async function loadExperimentFile(
  path: string,
  flags: Flags,
  studyFile?: string,
): Promise<LoadedFile> {
  const problems = new Problems();
  const given = Object(studyFile && readYaml(studyFile, problems).value);
  const file = await readExperimentFile(readTextFile(path), path, problems, {
    ...flags,
    wait: flags.wait ?? given.wait,
  });
  file.name = nameOfRows(file);
  const uses = (key: keyof Definition) => file.cases.some(({ definition }) => definition[key]);
  // Planning first shows all mistakes at once, but a signed root comes with the study.
  const planned = uses('signatures') ? undefined : await planCases(file.cases);
  const study = await loadStudy({
    ...{ file: studyFile, flags, problems },
    beneath: { path, ...withPopulation(file) },
    defaults: {
      scheme: '5.1',
      hints: uses('hints-file') ? 'file' : undefined,
      addresses: uses('signatures') ? 'real' : undefined,
    },
  });
  const cases = planned ?? (await planCases(file.cases, { source: study.source }));
  for (const one of cases) checkPatterns(one, study);
  for (const { plan } of cases) {
    checkClockFits(plan.state, study.backend);
    checkLoadFits(plan, study.backend);
    checkPopulation(plan, file, study);
  }
  for (const { id, location } of cases.flatMap(({ plan }) => schemeStepsOf(plan)))
    problems.attempt(location.where, () => findById(study.catalogue.schemes, id, 'scheme'));
  problems.throwIfAny();
  return planFile(
    file,
    cases,
    study,
    AXES.filter((axis) => flags[flagOf(axis)] === undefined && !(axis in given)),
  );
}

/** Makes an experiment of a file's cases. On the `free` axes, each case has only the values that the file gives it. */
export function planFile(
  file: ExperimentFile,
  cases: PlannedCase[],
  study: Study,
  free: readonly Axis[] = AXES,
): LoadedFile {
  const caseOf = (name?: string) => cases.find((one) => one.name === name) as PlannedCase;
  const definitions = cases.map(({ definition }) => definition);
  const differ = (pick: (definition: Definition) => unknown[]) =>
    new Set(file.cases.map(({ definition }) => digest(pick(definition)))).size > 1;
  const varies = {
    resolver: differ((one) => [one.anchor, one['resolver-options'] ?? {}, Boolean(one['hints-file'])]),
    server: differ((one) => [one['server-options']]),
  };
  const sizes = cases.map(({ plan }) => sizeOf(plan));
  const mean = (key: keyof (typeof sizes)[number]) => sum(sizes.map((size) => size[key])) / sizes.length;
  const names = cases.flatMap(({ name }) => name ?? []);
  return {
    ...{ file, study },
    experiment: {
      id: file.name,
      summary: file.title,
      file: resolve(file.path),
      cases: names.length > 0 ? names : undefined,
      software: async (own) => ({
        ...(definitions.some((one) => one.forwarder || needsProvider(one)) && (await provideForwarder(own))),
        ...(await equipResolvers(definitions, own)),
      }),
      size: () => ({
        seconds: mean('seconds'),
        ticks: mean('ticks'),
        queries: mean('queries'),
        workload: mean('workload'),
      }),
      hasTicks: (name) =>
        caseOf(name).definition.steps.some(
          (step) => 'advance' in step || ('workload' in step && step.workload.over),
        ),
      async buildScenario(cell) {
        const { definition, plan } = caseOf(cell.case);
        const shorter = { jumpsPerTick: JUMPS_PER_CHECKED_TICK, source: study.source };
        const own = cell.checksTicksOf
          ? await planDefinition(definition, shorter, plan.location.source.baseDir)
          : plan;
        return compile(own, cell, { schemes: study.catalogue.schemes, varies });
      },
    },
    filter(combination) {
      const { axes } = caseOf(combination.case);
      return free.every(
        (axis) => axes[axis]?.some((value) => holds(axis, value, combination, study)) ?? true,
      );
    },
  };
}
