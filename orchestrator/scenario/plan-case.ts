import { sum, unique } from '../../common/collections.ts';
import { HELPER_ADDRESSES } from '../../zones/addresses.ts';
import { usualTime } from '../../zones/signed-root.ts';
import type { RootSource } from '../../zones/source.ts';
import type { Definition } from '../definition/definition.ts';
import { readExpectations } from '../definition/expect.ts';
import { addressesInHints } from '../definition/hints.ts';
import { checkAnchor, keyNotes, readKeys } from '../definition/keys.ts';
import { LIMITS, spellLimit } from '../definition/limits.ts';
import { printStep } from '../definition/print.ts';
import type { Locations } from '../definition/read-case.ts';
import { isDefaultName } from '../definition/read-step.ts';
import { type Step, type Verb, verbOf } from '../definition/steps/index.ts';
import { readName } from '../definition/values.ts';
import { PROOF_ZONE } from './clock.ts';
import { MOST_SCHEME_STEPS, schemeStepsOf } from './other-schemes.ts';
import type { CasePlan, PlanState, Preloaded } from './plan.ts';
import { ProbeNames } from './probe-names.ts';
import { lettersIn } from './revisions.ts';
import { RootHistory } from './root-history.ts';
import { checkKeepsRoot, firstSignedRoot, planAnchors } from './signed-root.ts';
import type { PlanContext, PlannedStep, Planner } from './steps/context.ts';
import { PLANNERS } from './steps/index.ts';
import { rulesOf } from './steps/misbehave.ts';
import { changeRoot } from './steps/root.ts';
import { planZones } from './zones.ts';

/** A fixed date gives the same signatures in every run, so they can be cached. */
const USUAL_START = Date.UTC(2025, 0, 1) / 1000;

/** These steps change nothing in the lab, so a timeline does not mark them. */
const PASSIVE: Verb[] = ['advance', 'ask', 'wait', 'workload'];

/** Estimates how long a case's steps take, and counts their ticks and their queries to each resolver. */
export function sizeOf({ before, steps, state }: CasePlan) {
  const all = [...before, ...steps];
  return {
    seconds: sum(all.map(({ seconds = 0, timeoutSeconds = 0 }) => seconds + timeoutSeconds)),
    queries: sum(all.map(({ asks }) => asks?.count ?? 0)),
    ticks: state.ticks,
    workload: state.workloadQueries,
  };
}

/** The limits are those of files. A built-in experiment has its own, such as that of `--wait`. */
export function checkLimits(plan: CasePlan): void {
  const { root, probes, hasClock } = plan.state;
  const { seconds, queries } = sizeOf(plan);
  const inTicks = sum(plan.steps.map(({ asks, ticks }) => (ticks && asks?.count) || 0));
  const certain = Math.ceil(sum([...plan.before, ...plan.steps].map((step) => step.seconds ?? 0)));
  const hours = `${Math.round(seconds / 360) / 10} hours`;
  const sizes: [keyof typeof LIMITS, number, string][] = [
    ['queries', queries - inTicks, 'queries for each resolver'],
    ['workload', plan.state.workloadQueries, 'queries of workloads'],
    ['tickQueries', inTicks, 'queries in ticks'],
    ['queries', hasClock ? probes.size : 0, 'probes within ten days'],
    ['seconds', certain, 'seconds of waits and queries'],
    [
      'secondsWithTimeouts',
      certain > LIMITS.seconds ? 0 : Math.ceil(seconds),
      `seconds with timeouts (${hours})`,
    ],
    ['revisions', root.revisions.length - 1, 'changes of the root'],
    ['groups', root.groups().length, 'sets of letters that serve different zones'],
  ];
  const [at, excess] = [plan.location.at('steps'), sizes.filter(([limit, size]) => size > LIMITS[limit])];
  for (const [limit, size, what] of excess)
    at.addError(
      `The steps come to ${size.toLocaleString('en')} ${what}, and the limit is ${spellLimit(limit)}.`,
    );
  if (excess.length === 0 && seconds > LIMITS.seconds)
    at.addWarning(
      `If the faults leave its queries unanswered, this takes ${hours}. A shorter "timeout" limits that.`,
    );
}

function checkSchemeSteps(plan: CasePlan): void {
  const steps = schemeStepsOf(plan);
  steps[MOST_SCHEME_STEPS]?.location.addError(`The limit is ${MOST_SCHEME_STEPS} "scheme" steps.`);
  if (plan.state.hasTlds) steps[0]?.location.addError('A "scheme" step cannot be combined with "tlds: all".');
  if (plan.state.rules.added > 0)
    steps[0]?.location.addError('A "scheme" step brings new servers, which "misbehave" does not reach.');
  const { states, revisions } = plan.state.root;
  if (states.length > 1 || Object.values(states[0] ?? {}).some((number) => number < revisions.length - 1))
    steps[0]?.location.addError(
      'With a "scheme" step, all letters serve one root, which no other step may change or sign anew.',
    );
}

function noteDeadHints({ definition, state, zones, location }: CasePlan): void {
  const served = [
    ...Object.values(lettersIn(state.root.newest)).flatMap(({ real, alternative }) => [
      ...real,
      ...alternative,
    ]),
    ...zones.flatMap(({ servedBy }) => servedBy?.addresses ?? []),
    ...HELPER_ADDRESSES,
    ...rulesOf(definition).flatMap(({ addresses }) => (Array.isArray(addresses) ? addresses : [])),
  ];
  const dead = addressesInHints(definition['hints-file'] ?? '').filter((one) => !served.includes(one));
  if (dead.length === 0) return;
  const note = `The hints name ${unique(dead).join(', ')}, where nothing answers in the lab.`;
  state.notes.add(note);
  location.at('hints-file').addWarning(note);
}

async function planStep(step: Step, context: PlanContext): Promise<PlannedStep> {
  const verb = verbOf(step) as Verb;
  const { name, expect } = step;
  const planned = await (PLANNERS[verb] as Planner<Verb>)(step, context);
  const common = ('flags' in step && step.flags) || [];
  const asked = planned.asks?.questions.map(({ type, flags = [] }) => ({
    type,
    flags: [...common, ...flags],
  }));
  const questions = planned.workload ? 'workload' : (asked ?? []);
  const event = name && !isDefaultName(name) ? name : printStep(step).slice(0, 120);
  return {
    ...planned,
    variant: name,
    frozen: [...context.state.root.frozen],
    event: PASSIVE.includes(verb) ? undefined : event,
    expectations: expect && (await readExpectations(expect, questions, context.location.at('expect'))),
  };
}

export interface PlanOptions {
  jumpsPerTick?: number;
  /** This is the study's root zone. Only a definition that keeps its signatures needs it. */
  source?: RootSource;
  preloaded?: Preloaded;
}

/** Checks what a definition's values mean together. Mistakes go to the problems of its locations. */
export async function planCase(
  definition: Definition,
  locations: Locations,
  { jumpsPerTick, source, preloaded }: PlanOptions = {},
): Promise<CasePlan<PlannedStep>> {
  const { top } = locations;
  const signedRoots = firstSignedRoot(definition, source, top, preloaded);
  const { anchor, signatures, start = signedRoots[0] ? usualTime(signedRoots[0]) : USUAL_START } = definition;
  const keys = readKeys(definition.keys, top.at('keys'));
  const state: PlanState = {
    ...{
      keys,
      root: new RootHistory(start, !signatures),
      probes: new ProbeNames(),
      zones: new Map(),
      rules: { added: 0, inForce: 0 },
      notes: new Set(keyNotes(keys)),
    },
    ...{ start, now: start, ticks: 0, jumpsPerTick, unansweredShare: 0, hasCopies: false },
    signedRoots,
    preloaded,
    hasTlds: definition.tlds !== undefined,
    workloadQueries: 0,
    hasClock: definition.start !== undefined || signatures !== undefined,
    isReadOnly: anchor !== 'none' && anchor?.mode === 'read-only',
  };
  checkAnchor(anchor, keys, top.at('anchor'));
  if (definition.root) await changeRoot(definition.root, state, top.at('root'));
  state.root.settle();
  const zones = await planZones(definition, top);
  for (const [key, given] of Object.entries(definition.zones ?? {})) {
    const zone = zones.find(({ origin }) => origin === readName(key));
    if (zone) state.zones.set(zone.origin, { given, zone });
  }
  const plan: CasePlan<PlannedStep> = { definition, location: top, state, zones, before: [], steps: [] };
  for (const list of ['before', 'steps'] as const) {
    for (const [index, step] of (definition[list] ?? []).entries()) {
      const location = locations.steps.get(step) ?? top.at(list, index);
      if (signatures) checkKeepsRoot(step, location);
      plan[list].push(await planStep(step, { definition, state, location, isEarly: list === 'before' }));
    }
  }
  planAnchors(plan);
  if (state.ticks > 0 && !signatures) zones.push(PROOF_ZONE);
  checkSchemeSteps(plan);
  noteDeadHints(plan);
  return plan;
}
