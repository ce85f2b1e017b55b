import { unique } from '../../common/collections.ts';
import { readExperimentFile } from '../../orchestrator/definition/read-file.ts';
import { packagePath } from '../../orchestrator/paths.ts';
import { type LoadedFile, planCases, planFile } from '../../orchestrator/scenario/load.ts';
import { buildCatalogue, findById } from '../../orchestrator/study/catalogue.ts';
import { layerOfDocument } from '../../orchestrator/study/layer.ts';
import { Problems } from '../../orchestrator/study/problems.ts';
import { readTextFile } from '../../orchestrator/study/read-yaml.ts';
import type { Study } from '../../orchestrator/study/study.ts';
import type { Check } from './rules/checks.ts';

export const CHECK_FILE = packagePath('experiments', 'check', 'experiment.yaml');

/** Plans the cases of these checks, with the user's resolvers. No definition of the user's can change their roots. */
export async function planChecks(asked: Study, checks: Check[]): Promise<LoadedFile> {
  const [path, problems] = [CHECK_FILE, new Problems()];
  const whole = await readExperimentFile(readTextFile(path), path, problems);
  const own = buildCatalogue([layerOfDocument({ path, ...whole.study }, 'study', problems)], problems);
  const cases = await planCases(
    whole.cases.filter(({ name }) => checks.some((check) => check.case === name)),
  );
  problems.throwIfAny();
  const idsOf = (axis: 'schemes' | 'servers') => unique(cases.flatMap(({ axes }) => axes[axis] ?? []));
  return planFile(whole, cases, {
    ...asked,
    catalogue: { ...own, defined: { ...own.defined, builds: asked.catalogue.defined.builds } },
    schemes: idsOf('schemes').map((id) => findById(own.schemes, id, 'scheme')),
    servers: idsOf('servers').map((id) => findById(own.setups, id, 'set-up')),
    // The cold starts take longest, and have a hints file.
    conditions: { ...asked.conditions, hints: ['file', 'builtin'] },
  });
}
