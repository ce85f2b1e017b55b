import { CONDITIONS, type Conditions, mapConditions } from '../../analysis/results/conditions.ts';
import { RULES, type Rules } from '../../orchestrator/programs/proxy/priming/rules.ts';
import type { Match } from '../../orchestrator/programs/proxy/rules.ts';
import type { Scenario } from '../../orchestrator/runner/scenario.ts';
import { runScript } from '../../orchestrator/runner/steps.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { resolversHost } from '../../orchestrator/scenario/parts/compose.ts';
import { addProxy } from '../../orchestrator/scenario/parts/proxy.ts';
import { rootServerPool, zonesOfLetter } from '../../orchestrator/scenario/parts/root-servers.ts';
import type { Build } from '../../orchestrator/software/build.ts';
import type { ResolverOptions } from '../../orchestrator/software/drivers/driver.ts';
import { selectServerBuild } from '../../orchestrator/study/builds.ts';
import type { Combination } from '../../orchestrator/study/combinations.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import type { Study } from '../../orchestrator/study/study.ts';
import { NSD } from '../../orchestrator/study/surveyed.ts';
import { ROOT_ADDRESSES } from '../../zones/addresses.ts';
import { buildPriming, primingZones } from '../priming/experiment.ts';
import { CHANGE_NAMES, type Change, UNCHANGED } from './changes.ts';

/** Without their signatures, all 26 addresses fit in 1,232 bytes under every scheme. */
const FULL_GLUE: Rules = { ...RULES['glue-none'], 'max-names': 13, 'address-signatures': 'never' };

interface Staging {
  options?: Partial<ResolverOptions>;
  /** The condition that takes its other value. */
  toggles?: 'hints' | 'config';
  alter?(scenario: Scenario, cell: Cell): void | Promise<void>;
}

/** The proxy answers only priming queries, and passes all others to the letter's own server. */
const giveFullGlue = (nth?: number): Staging => ({
  async alter(scenario, cell) {
    const zones = zonesOfLetter(await primingZones(cell), cell.scheme.letters[0] ?? '');
    const setup = { id: 'full-glue', build: cell.software.extra.nsd as Build, settings: {} };
    const source = { host: rootServerPool(scenario)(setup, zones)[4], port: 53 };
    const match = { names: ['.'], type: 'NS', transport: 'udp', nth } satisfies Match;
    const letters = Object.values(ROOT_ADDRESSES).flatMap(({ real, alternative }) => [
      ...real,
      ...alternative,
    ]);
    addProxy(scenario, letters, [
      { id: 'full-glue', match, action: { kind: 'simulate', rules: FULL_GLUE, source } },
    ]);
    scenario.record.notes.push(
      'Full glue is simulated: a proxy in front of the letters answers priming queries over UDP with every address, unsigned.',
    );
  },
});

/** Without a route a resolver is told at once, as on a host that lacks the family. Dropped packets would cost timeouts. */
const withoutFamily = (ip: 4 | 6): Staging => ({
  alter(scenario) {
    scenario.beforeResolvers = [runScript(resolversHost(scenario).name, `ip -${ip} route del default`)];
  },
});

const STAGINGS: Record<Change | typeof UNCHANGED, Staging> = {
  [UNCHANGED]: {},
  'no-validation': { options: { validate: false } },
  'no-minimisation': { options: { minimise: false } },
  'other-hints': { toggles: 'hints' },
  'full-glue': giveFullGlue(),
  'glue-in-first': giveFullGlue(1),
  'glue-in-second': giveFullGlue(2),
  'glue-in-third': giveFullGlue(3),
  'ipv4-only': withoutFamily(6),
  'ipv6-only': withoutFamily(4),
  'other-config': { toggles: 'config' },
};

const stagingOf = (name: string | undefined) => STAGINGS[name as Change];

export const explain: Experiment = {
  id: 'explain',
  summary: 'which single change cures a failure of priming',
  cases: [UNCHANGED, ...CHANGE_NAMES],
  sharesLab: true,
  software: async (study) => ({ extra: { nsd: await selectServerBuild(study.builds, NSD).provide() } }),
  async buildScenario(cell) {
    const { options, alter } = stagingOf(cell.case);
    const scenario = await buildPriming(cell, options);
    await alter?.(scenario, cell);
    return scenario;
  },
};

/** A study of one cell with the other hints and config added, and the test of which case has which. */
export function stageChanges(study: Study) {
  const asked = mapConditions((name) => study.conditions[name][0]) as Conditions;
  const conditions = { hints: [...CONDITIONS.hints.values], config: [...CONDITIONS.config.values] };
  const filter = (combination: Combination) =>
    (['hints', 'config'] as const).every(
      (name) =>
        (combination.conditions[name] !== asked[name]) === (stagingOf(combination.case).toggles === name),
    );
  return { staged: { ...study, conditions: { ...study.conditions, ...conditions } }, filter };
}
