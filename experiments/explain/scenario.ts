import {
  CONDITIONS,
  type Conditions,
  DRIVER_CONFIGS,
  mapConditions,
} from '../../analysis/results/conditions.ts';
import { InputError } from '../../common/input-error.ts';
import type { Definition } from '../../orchestrator/definition/definition.ts';
import { RULES, type Rules } from '../../orchestrator/programs/proxy/priming/rules.ts';
import { zonesOfLetter } from '../../orchestrator/runner/root-zones.ts';
import type { Scenario } from '../../orchestrator/runner/scenario.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { addProxy } from '../../orchestrator/scenario/parts/proxy.ts';
import { zonesOfCell } from '../../orchestrator/scenario/parts/root-lab.ts';
import { rootServerPool } from '../../orchestrator/scenario/parts/root-servers.ts';
import type { Build } from '../../orchestrator/software/build.ts';
import { selectServerBuild } from '../../orchestrator/study/builds.ts';
import type { Combination } from '../../orchestrator/study/combinations.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import type { Study } from '../../orchestrator/study/study.ts';
import { NSD } from '../../orchestrator/study/surveyed.ts';
import { ROOT_ADDRESSES } from '../../zones/addresses.ts';
import { compilePriming, definePriming } from '../priming/experiment.ts';
import { CHANGE_NAMES, type Change, UNCHANGED } from './changes.ts';

/** Without their signatures, all 26 addresses fit in 1,232 bytes under every scheme. */
const FULL_GLUE: Rules = { ...RULES['glue-none'], 'max-names': 13, 'address-signatures': 'never' };

interface Variation {
  edit?(definition: Definition): Definition;
  /** This condition takes its other value. */
  toggles?: 'hints' | 'config';
  /** The proxy gives full glue in the priming response of this number, or in all. */
  fullGlue?: { nth?: number };
}

/** The proxy answers only priming queries, and passes all others to the letter's own server. */
async function giveFullGlue(scenario: Scenario, cell: Cell, nth?: number): Promise<void> {
  const zones = zonesOfLetter(
    await zonesOfCell(cell, scenario.root?.revisions.at(-1)),
    cell.scheme.letters[0] ?? '',
  );
  const setup = { id: 'full-glue', build: cell.software.extra.nsd as Build, settings: {} };
  const source = { host: rootServerPool(scenario)(setup, zones)[4], port: 53 };
  const letters = Object.values(ROOT_ADDRESSES).flatMap(({ real, alternative }) => [...real, ...alternative]);
  addProxy(scenario, letters, [
    {
      id: 'full-glue',
      match: { names: ['.'], type: 'NS', transport: 'udp', nth },
      action: { kind: 'simulate', rules: FULL_GLUE, source },
    },
  ]);
  scenario.record.notes.push(
    'Full glue is simulated: a proxy in front of the letters answers priming queries over UDP with every address, unsigned.',
  );
}

/** Without a route a resolver is told at once, as on a host that lacks the family. Dropped packets would cost timeouts. */
const withoutFamily = (family: 4 | 6): Variation => ({
  edit: (definition) => ({ ...definition, before: [{ network: { route: 'none', family } }] }),
});

const VARIATIONS: Record<Change | typeof UNCHANGED, Variation> = {
  [UNCHANGED]: {},
  'no-validation': { edit: (definition) => ({ ...definition, anchor: 'none' }) },
  'no-minimisation': { edit: (definition) => ({ ...definition, 'resolver-options': { minimise: false } }) },
  'other-hints': { toggles: 'hints' },
  'full-glue': { fullGlue: {} },
  'glue-in-first': { fullGlue: { nth: 1 } },
  'glue-in-second': { fullGlue: { nth: 2 } },
  'glue-in-third': { fullGlue: { nth: 3 } },
  'ipv4-only': withoutFamily(6),
  'ipv6-only': withoutFamily(4),
  'other-config': { toggles: 'config' },
};

const variationOf = (name: string | undefined) => VARIATIONS[name as Change];

export const explain: Experiment = {
  id: 'explain',
  summary: 'which single change cures a failure of priming',
  cases: [UNCHANGED, ...CHANGE_NAMES],
  sharesLab: true,
  software: async (study) => ({ extra: { nsd: await selectServerBuild(study.builds, NSD).provide() } }),
  async buildScenario(cell) {
    const { edit = (same) => same, fullGlue } = variationOf(cell.case);
    const scenario = await compilePriming(edit(definePriming(cell)), cell, { resolver: true, server: false });
    if (fullGlue) await giveFullGlue(scenario, cell, fullGlue.nth);
    return scenario;
  },
};

/** Gives a study of one cell with the other hints and config added, and the test of which case has which. */
export function addOtherConditions(study: Study) {
  const asked = mapConditions((name) => study.conditions[name][0]) as Conditions;
  if (asked.config === 'debian')
    throw new InputError(
      "explain changes a resolver's settings, which config: debian leaves as they are. Try config: stock.",
    );
  const conditions = { hints: [...CONDITIONS.hints.values], config: [...DRIVER_CONFIGS] };
  const filter = (combination: Combination) =>
    (['hints', 'config'] as const).every(
      (name) =>
        (combination.conditions[name] !== asked[name]) === (variationOf(combination.case).toggles === name),
    );
  return { widened: { ...study, conditions: { ...study.conditions, ...conditions } }, filter };
}
