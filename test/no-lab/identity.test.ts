import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { EXPERIMENTS } from '../../experiments/index.ts';
import { experiment as priming } from '../../experiments/priming/experiment.ts';
import { cachePath, packagePath } from '../../orchestrator/paths.ts';
import { wait } from '../../orchestrator/runner/actions/action.ts';
import { loadExperimentFile } from '../../orchestrator/scenario/load.ts';
import { unbound } from '../../orchestrator/software/drivers/unbound.ts';
import { loadStudy } from '../../orchestrator/study/study.ts';
import { planStudy } from '../../orchestrator/sweep/run-study.ts';
import { scratch } from '../cli.ts';

const dir = scratch();
const otherCache = scratch();
symlinkSync(cachePath('suites'), join(otherCache, 'suites'));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function cellsOf(experiment, more = {}) {
  const flags = { scheme: '5.1', server: 'k-nsd', resolver: 'unbound-1.17,bind-9.18', ...more };
  const study = await loadStudy({ flags, defaults: experiment.defaults });
  const options = Object.fromEntries(
    Object.entries(experiment.options ?? {}).map(([name, option]) => [name, option.default]),
  );
  return (await planStudy(experiment, study, { out: dir, options })).cells;
}

const altered = (change) => ({
  ...priming,
  async buildScenario(cell) {
    const scenario = await priming.buildScenario(cell);
    change(scenario);
    return scenario;
  },
});

test("a change in a driver gives a new cell, and a new method to that driver's resolvers alone", async () => {
  const [before] = await cellsOf(priming);
  const { launch } = unbound.resolver;
  vi.spyOn(unbound.resolver, 'launch').mockImplementation((build, options) =>
    launch({ ...build, config: ['prefetch: yes'] }, options),
  );
  const [after] = await cellsOf(priming);
  expect(after.id).not.toBe(before.id);
  const changed = Object.keys(after.methods).filter((id) => after.methods[id] !== before.methods[id]);
  expect(changed).toEqual([expect.stringMatching(/^unbound/)]);
});

test('a change in the actions, zones, servers, gateway, delay or clock of an experiment gives a new cell', async () => {
  const changes = [
    () => {},
    (scenario) => scenario.actions.push(wait(1)),
    (scenario) => scenario.gateway.faults.push({ drop: 'tcp' }),
    (scenario) => Object.assign(scenario, { rootDelay: 5 }),
    (scenario) => Object.assign(scenario, { lossy: true }),
    (scenario) => Object.assign(scenario, { clock: { start: 1 } }),
    (scenario) => scenario.servers[0].argv.push('-v'),
    ({ files }) =>
      Object.assign(files, { 'zones/root.zone': files['zones/root.zone'].replace('518400', '60') }),
  ];
  const ids = [];
  for (const change of changes) ids.push((await cellsOf(altered(change)))[0].id);
  expect(new Set(ids).size).toBe(changes.length);
});

test("a resolver's method does not depend on its neighbours", async () => {
  const [[together], [alone]] = [
    await cellsOf(priming),
    await cellsOf(priming, { resolver: 'unbound-1.17' }),
  ];
  expect(together.methods).toMatchObject(alone.methods);
});

// The stub resolvers of search-list would be fetched again for the other cache.
test.each(EXPERIMENTS.filter(({ id }) => id !== 'search-list').map((one) => [one.id, one]))(
  'a machine with other keys plans the same cells of %s',
  async (_, experiment) => {
    const idsOf = async () => (await cellsOf(experiment, { config: 'study,stock' })).map(({ id }) => id);
    const here = await idsOf();
    vi.stubEnv('ROOTLAB_CACHE', otherCache);
    expect(await idsOf()).toEqual(here);
  },
);

test.each(['dname', 'large-response', 'validation'])(
  'a machine with other keys plans the same cells of the file %s',
  async (name) => {
    const idsOf = async () => {
      const flags = { server: 'k-nsd', resolver: 'unbound-1.17,bind-9.18', config: 'study,stock' };
      const { experiment, study } = await loadExperimentFile(
        packagePath('experiments', name, 'experiment.yaml'),
        flags,
      );
      return (await planStudy(experiment, study, { out: dir })).cells.map(({ id }) => id);
    };
    const here = await idsOf();
    vi.stubEnv('ROOTLAB_CACHE', otherCache);
    expect(await idsOf()).toEqual(here);
  },
);
