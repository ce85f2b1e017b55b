import { type KnownFailure, knownMatcher, knownSchema } from '../analysis/results/known.ts';
import type { Run } from '../analysis/results/row.ts';
import { Problems } from '../orchestrator/study/problems.ts';
import { readYaml } from '../orchestrator/study/read-yaml.ts';

/** Reads the file of `--known`, and throws all its mistakes. `warnOfUnused` names the entries that no run matches. */
export function readKnownFile(path: string): { list: KnownFailure[]; warnOfUnused(runs: Run[]): void } {
  const problems = new Problems();
  const { value = [], locate } = readYaml(path, problems);
  // A file of nothing but comments reads as an empty mapping.
  const list = problems.parse(knownSchema, JSON.stringify(value) === '{}' ? [] : value, [], locate) ?? [];
  const matchers = list.map((entry, index) => problems.attempt(locate([index]), () => knownMatcher(entry)));
  problems.throwIfAny();
  return {
    list,
    warnOfUnused(runs) {
      for (const [index, matches] of matchers.entries())
        if (matches && !runs.some(matches))
          problems.warn(locate([index]), 'This entry names no row of this run.');
    },
  };
}
