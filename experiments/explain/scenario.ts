import {
  CONDITIONS,
  type Conditions,
  DRIVER_CONFIGS,
  mapConditions,
} from '../../analysis/results/conditions.ts';
import { InputError } from '../../common/input-error.ts';
import type { Definition } from '../../orchestrator/definition/definition.ts';
import type { Step } from '../../orchestrator/definition/steps/index.ts';
import { RULES, type Rules } from '../../orchestrator/programs/proxy/priming/rules.ts';
import { zonesOfLetter } from '../../orchestrator/runner/root-zones.ts';
import type { Scenario } from '../../orchestrator/runner/scenario.ts';
import { planDefinition } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { underScheme } from '../../orchestrator/scenario/other-schemes.ts';
import { addProxy } from '../../orchestrator/scenario/parts/proxy.ts';
import { rootServerPool } from '../../orchestrator/scenario/parts/root-servers.ts';
import type { CasePlan } from '../../orchestrator/scenario/plan.ts';
import { zonesOfRevisions } from '../../orchestrator/scenario/revisions.ts';
import type { Build } from '../../orchestrator/software/build.ts';
import { selectServerBuild } from '../../orchestrator/study/builds.ts';
import type { Combination } from '../../orchestrator/study/combinations.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import type { Study } from '../../orchestrator/study/study.ts';
import { NSD } from '../../orchestrator/study/surveyed.ts';
import { ROOT_ADDRESSES } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import { compilePriming, definePriming } from '../priming/experiment.ts';
import { CHANGE_NAMES, type Change, UNCHANGED } from './changes.ts';
import type { Trial } from './cuts.ts';

/** Without their signatures, all 26 addresses fit in 1,232 bytes under every scheme. */
const FULL_GLUE: Rules = { ...RULES['glue-none'], 'max-names': 13, 'address-signatures': 'never' };

interface Variation {
  edit?(definition: Definition): Definition;
  /** This condition takes its other value. */
  toggles?: 'hints' | 'config';
  /** The proxy gives full glue in the priming response of this number, or in all. */
  fullGlue?: { nth?: number };
}

/** Adds the proxy, if the cell's case has full glue. It passes all but priming queries to the letter's own server. */
export async function withFullGlue(scenario: Scenario, plan: CasePlan, cell: Cell): Promise<Scenario> {
  const { fullGlue } = variationOf(cell.case);
  if (!fullGlue) return scenario;
  const sets = await zonesOfRevisions(plan, underScheme(cell, cell.scheme, plan));
  const zones = zonesOfLetter(sets.at(-1) as ZoneSet, cell.scheme.letters[0] ?? '');
  const setup = { id: 'full-glue', build: cell.software.extra.nsd as Build, settings: {} };
  const source = { host: rootServerPool(scenario)(setup, zones)[4], port: 53 };
  const letters = Object.values(ROOT_ADDRESSES).flatMap(({ real, alternative }) => [...real, ...alternative]);
  addProxy(scenario, letters, [
    {
      id: 'full-glue',
      match: { names: ['.'], type: 'NS', transport: 'udp', nth: fullGlue.nth },
      action: { kind: 'simulate', rules: FULL_GLUE, source },
    },
  ]);
  scenario.record.notes.push(
    'Full glue is simulated: a proxy in front of the letters answers priming queries over UDP with every address, unsigned.',
  );
  return scenario;
}

/** Without a route a resolver is told at once, as on a host that lacks the family. Dropped packets would cost timeouts. */
function withoutFamily(family: 4 | 6): Variation {
  const fault: Step = { network: { route: 'none', family } };
  const outlastClear = (steps: Step[] = []) =>
    steps.flatMap((step) => ('network' in step && step.network === 'clear' ? [step, fault] : step));
  return {
    edit: ({ before, steps, ...rest }) => ({
      ...rest,
      before: [fault, ...outlastClear(before)],
      steps: outlastClear(steps),
    }),
  };
}

const VARIATIONS: Record<Change | typeof UNCHANGED, Variation> = {
  [UNCHANGED]: {},
  'no-validation': { edit: (definition) => ({ ...definition, anchor: 'none' }) },
  'no-minimisation': {
    edit: (definition) => ({
      ...definition,
      'resolver-options': { ...definition['resolver-options'], minimise: false },
    }),
  },
  'other-hints': { toggles: 'hints' },
  'full-glue': { fullGlue: {} },
  'glue-in-first': { fullGlue: { nth: 1 } },
  'glue-in-second': { fullGlue: { nth: 2 } },
  'glue-in-third': { fullGlue: { nth: 3 } },
  'ipv4-only': withoutFamily(6),
  'ipv6-only': withoutFamily(4),
  'other-config': { toggles: 'config' },
};

const variationOf = (name: string | undefined): Variation => VARIATIONS[name as Change] ?? {};

const TOGGLED = { hints: CONDITIONS.hints.values, config: DRIVER_CONFIGS };

/** Gives a trial with the change of this name. Full glue is added only when it is compiled. */
export function applyChange(name: string, { conditions, ...definition }: Trial): Trial {
  const { edit = (same) => same, toggles } = variationOf(name);
  const other = toggles && { [toggles]: TOGGLED[toggles].find((value) => value !== conditions[toggles]) };
  return { ...edit(definition), conditions: { ...conditions, ...other } };
}

/** The changes set something for the resolvers, and nothing for the root servers. */
export const VARIES = { resolver: true, server: false };

export const provideNsd = async ({ builds }: Study) => ({
  nsd: await selectServerBuild(builds, NSD).provide(),
});

export const explain: Experiment = {
  id: 'explain',
  summary: 'which single change cures a failure of priming',
  cases: [UNCHANGED, ...CHANGE_NAMES],
  sharesLab: true,
  software: async (study) => ({ extra: await provideNsd(study) }),
  async buildScenario(cell) {
    const { edit = (same) => same } = variationOf(cell.case);
    const definition = edit(definePriming(cell));
    const scenario = await compilePriming(definition, cell, VARIES);
    return withFullGlue(scenario, await planDefinition(definition), cell);
  },
};

/** Gives a study of one cell with the other hints and config added, and the test of which case has which. */
export function addOtherConditions(study: Study) {
  const asked = mapConditions((name) => study.conditions[name][0]) as Conditions;
  if (asked.config === 'debian')
    throw new InputError(
      "explain changes a resolver's settings, which config: debian leaves as they are. Try config: stock.",
    );
  const conditions = { hints: [...TOGGLED.hints], config: [...TOGGLED.config] };
  const filter = (combination: Combination) =>
    (['hints', 'config'] as const).every(
      (name) =>
        (combination.conditions[name] !== asked[name]) === (variationOf(combination.case).toggles === name),
    );
  return { widened: { ...study, conditions: { ...study.conditions, ...conditions } }, filter };
}
