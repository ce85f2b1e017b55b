import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { combine } from '../study/combinations.ts';
import { planCells } from '../study/plan.ts';
import { makeContext } from '../sweep/context.ts';
import { dir } from './file.fixture.ts';
import { loadExperimentFile } from './load.ts';

export const FLAGS = { resolver: 'unbound-1.17' };

/** Compiles the first cell of each case. */
export async function compileCases({ experiment, study, filter = Boolean }) {
  const options = Object.fromEntries(
    Object.entries(experiment.options ?? {}).map(([name, one]) => [name, one.default]),
  );
  const cells = planCells(
    combine(study, experiment.cases).filter(filter),
    study,
    await makeContext(experiment, study, options),
  );
  const scenarios = [];
  for (const name of new Set(cells.map((cell) => cell.case)))
    scenarios.push(await experiment.buildScenario(cells.find((cell) => cell.case === name)));
  return scenarios;
}

export async function compileText(text) {
  const path = join(dir, 'compiled.yaml');
  writeFileSync(path, `servers: k-nsd\n${text}`);
  return (await compileCases(await loadExperimentFile(path, FLAGS)))[0];
}
