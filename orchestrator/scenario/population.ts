import { buildMatcher } from '../../analysis/results/names.ts';
import { unique } from '../../common/collections.ts';
import type { ExperimentFile } from '../definition/read-file.ts';
import type { Study } from '../study/study.ts';
import type { CasePlan } from './plan.ts';

/** Gives the file's study. Unless that names resolvers, those of the population run. */
export function withPopulation({ study, cases }: ExperimentFile): ExperimentFile['study'] {
  const resolvers = unique(cases.flatMap(({ definition }) => Object.keys(definition.population ?? {})));
  if (study.value.resolvers || resolvers.length === 0) return study;
  return {
    value: { ...study.value, resolvers },
    locate: (path) => study.locate(path[0] === 'resolvers' ? ['population'] : path),
  };
}

/** A name with a typing error would silently leave a share out of the answer, or leave it without a baseline. */
export function checkPopulation(
  { definition, location }: CasePlan,
  { cases }: ExperimentFile,
  study: Study,
): void {
  const { population, baseline } = definition;
  for (const pattern of Object.keys(population ?? {})) {
    const at = location.at('population', pattern);
    const matches = location.source.problems.attempt(at.where, () => buildMatcher(pattern));
    // The id of a defined build is not known before it is built, but it starts with its family.
    const isKnown = study.builds.some(
      ({ name, driver, defined }) => matches?.(name, driver) || (defined && pattern.startsWith(driver)),
    );
    if (!isKnown)
      at.addError(
        `${JSON.stringify(pattern)} matches no resolver. "rootlab list resolvers" gives their ids.`,
      );
  }
  if (population && definition.forwarder)
    location
      .at('population')
      .addError('Counts leave out what a "forwarder" sends, so there is no root load to weigh.');
  if (baseline === undefined) return;
  const names = cases.flatMap(({ name }) => name ?? []);
  if (!population) location.at('baseline').addError('A "baseline" needs a "population".');
  else if (!names.includes(baseline) && !study.catalogue.schemes.some(({ id }) => id === baseline))
    location
      .at('baseline')
      .addError(
        `"${baseline}" is neither a case nor a scheme.${names[0] ? ` The cases are ${names.join(', ')}.` : ''}`,
      );
}
