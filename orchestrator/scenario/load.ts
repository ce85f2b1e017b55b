import { buildMatcher } from '../../analysis/results/names.ts';
import { warn } from '../../common/warn.ts';
import { findById } from '../study/catalogue.ts';
import type { Combination } from '../study/combinations.ts';
import { Problems } from '../study/problems.ts';
import { readTextFile, readYaml } from '../study/read-yaml.ts';
import { selectByPattern, selectServers } from '../study/select.ts';
import { loadStudy, type Study } from '../study/study.ts';
import { checkClockFits } from './clock.ts';
import { compile } from './compile.ts';
import type { Experiment } from './experiment.ts';
import { nameOfRows } from './library.ts';
import { schemeStepsOf } from './other-schemes.ts';
import { secondsOf } from './read-case.ts';
import { AXES, type Axis, type ExperimentFile, readExperimentFile } from './read-file.ts';
import { equipResolvers } from './resolver-options.ts';
import { provideForwarder } from './resolvers.ts';

type Flags = Record<string, string | undefined>;

export interface LoadedFile {
  file: ExperimentFile;
  experiment: Experiment;
  study: Study;
  /** Whether a combination is one that its case asks for. */
  filter(combination: Combination): boolean;
}

const flagOf = (axis: Axis) => (axis === 'schemes' || axis === 'servers' ? axis.slice(0, -1) : axis);

function holds(axis: Axis, value: string, { scheme, server, conditions }: Combination, { catalogue }: Study) {
  if (axis === 'schemes') return selectByPattern(catalogue.schemes, value, 'scheme').includes(scheme);
  if (axis === 'servers') return selectServers(catalogue, value).includes(server);
  return conditions[axis] === value;
}

/** A pattern with a typing error would leave a resolver with the wrong expectations. */
function warnOfUnmet({ cases, path }: ExperimentFile, { builds }: Study): void {
  const steps = cases.flatMap(({ script }) => script.steps);
  const patterns = new Set(
    steps.flatMap(({ expectations = [] }) => expectations.map(([pattern]) => pattern)),
  );
  // A defined build's id is not known before it is built.
  if (builds.some(({ defined }) => defined)) return;
  for (const pattern of patterns) {
    if (builds.some(({ name, driver }) => buildMatcher(pattern)(name, driver))) continue;
    warn(`${path}: "for" names ${JSON.stringify(pattern)}, which matches no resolver on this machine.`);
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
  const { cases } = file;
  const hints = cases.some(({ script }) => script.hints) ? 'file' : undefined;
  const study = await loadStudy({
    ...{ file: studyFile, flags, problems },
    beneath: { path, ...file.study },
    defaults: { scheme: '5.1', hints },
  });
  warnOfUnmet(file, study);
  for (const { script } of cases) checkClockFits(script.story, study.backend);
  for (const { id, place } of cases.flatMap(({ script }) => schemeStepsOf(script)))
    problems.attempt(place.where, () => findById(study.catalogue.schemes, id, 'scheme'));
  problems.throwIfAny();
  return planFile(
    file,
    study,
    AXES.filter((axis) => flags[flagOf(axis)] === undefined && !(axis in given)),
  );
}

/** On the `free` axes, each case has only the values that the file gives it. */
export function planFile(file: ExperimentFile, study: Study, free: readonly Axis[] = AXES): LoadedFile {
  const { cases } = file;
  const caseOf = (name?: string) => cases.find((one) => one.name === name) as ExperimentFile['cases'][number];
  const names = cases.flatMap(({ name }) => name ?? []);
  return {
    ...{ file, study },
    experiment: {
      id: file.name,
      summary: file.title,
      cases: names.length > 0 ? names : undefined,
      software: async (own) => ({
        ...(cases.some(({ script }) => script.forwarder) && (await provideForwarder(own))),
        ...(await equipResolvers(cases, own)),
      }),
      seconds: () => Math.max(...cases.map(({ script }) => secondsOf(script))),
      buildScenario: (cell) => compile(caseOf(cell.case).script, cell, study.catalogue.schemes),
    },
    filter(combination) {
      const { axes } = caseOf(combination.case);
      return free.every(
        (axis) => axes[axis]?.some((value) => holds(axis, value, combination, study)) ?? true,
      );
    },
  };
}
