import { isDeepStrictEqual } from 'node:util';
import type { FaultRecord, StepRecord } from '../../analysis/expectations/details.ts';
import { familyOf } from '../../common/address-pair.ts';
import { unique } from '../../common/collections.ts';
import { expectationOf } from '../definition/expect.ts';
import type { Misbehaviour } from '../definition/steps/misbehave.ts';
import type { NetworkFault } from '../definition/steps/network.ts';
import type { Action } from '../runner/actions/action.ts';
import type { Scenario } from '../runner/scenario.ts';
import { renderRules } from './interference.ts';
import { changePath } from './path-rules.ts';
import type { CasePlan } from './plan.ts';
import type { CompileContext, PlannedStep } from './steps/context.ts';

const SMALLEST_MTU = 1280;

type Selection = Pick<Misbehaviour, 'letters' | 'addresses'> & Pick<NetworkFault, 'family'>;

/** Gives the addresses that a fault or a rule applies to by now. The old ones follow each change of the root. */
function select(
  { letters, addresses, family }: Selection,
  { root, scenario }: CompileContext,
  others: string[],
) {
  if (Array.isArray(addresses)) return addresses;
  const all =
    addresses === 'every-server'
      ? scenario.gateway.routes.flatMap((route) => route.addresses)
      : (letters?.flatMap((letter) => root.addresses[letter] ?? []) ?? [
          ...Object.values(root.addresses).flat(),
          ...others,
          ...root.published(),
        ]);
  const spared = addresses === 'old' ? root.published() : [];
  return unique(all).filter((one) => !spared.includes(one) && (!family || familyOf(one) === family));
}

/** These root addresses are no letter's, unless the hints name those too. */
export interface OtherAddresses {
  hints?: string[];
  strangers: string[];
}

/** Gives the faults and the rules in force, with their addresses. */
function resolveFaults(context: CompileContext, { hints = [], strangers }: OtherAddresses) {
  const rules = context.rules.map((rule) => ({
    ...rule,
    // Only a rule that lists a stranger's address brings it to life.
    addresses: select(rule, context, []).filter(
      (one) => Array.isArray(rule.addresses) || !strangers.includes(one),
    ),
  }));
  const path = context.faults.map((fault) => ({
    ...fault,
    addresses: select(fault, context, [...hints, ...strangers]),
  }));
  return { path, rules };
}

type Faults = ReturnType<typeof resolveFaults>;

/** A fault is lifted from an address before a step publishes that, and put on an address after the step retires it. */
function keptDuring<Fault extends { addresses: string[] }>(before: Fault[], after: Fault[]): Fault[] {
  return before.map((fault, index) => ({
    ...fault,
    addresses: fault.addresses.filter((one) => after[index]?.addresses.includes(one) ?? true),
  }));
}

function changeFaults(scenario: Scenario, before: Faults, after: Faults, strangers: string[]): Action[] {
  const path = changePath(scenario, before.path, after.path);
  if (isDeepStrictEqual(before.rules, after.rules)) return path;
  return [...path, { kind: 'rules', rules: renderRules(scenario, after.rules, strangers) }];
}

/** Gives what the capture must show for a query to have met a fault. A missing route leaves no packet to count. */
function recordFault({ text, addresses, ...fault }: Faults['path'][number]): FaultRecord[] {
  const { loss, delay, tcp, mtu, fragments, icmp } = fault;
  if (loss || delay) return [{ text, addresses }];
  const smallestMtu = mtu ?? (fragments || icmp ? SMALLEST_MTU : undefined);
  return tcp || smallestMtu ? [{ text, addresses, only: { tcp: Boolean(tcp), mtu: smallestMtu } }] : [];
}

function recordStep(
  step: PlannedStep,
  position: number,
  context: CompileContext,
  { path, rules }: Faults,
  hasClock: boolean,
): StepRecord {
  const { variant, asks, ticks, expectations, event, workload, frozen = [] } = step;
  const { root, scenario } = context;
  const blocked = path.flatMap(({ tcp, loss, addresses }) => (tcp || loss === 100 ? addresses : []));
  const faults = [
    ...path.flatMap(recordFault),
    ...frozen.map((letter) => ({ text: `freeze: ${letter}`, addresses: root.addresses[letter] ?? [] })),
  ];
  const expect =
    expectations && scenario.resolvers.map(({ build }) => [build.id, expectationOf(expectations, build)]);
  return {
    variant,
    asks: asks && { count: asks.count, timeout: asks.timeout },
    workload,
    transport: asks?.transport === 'udp' ? 'udp' : undefined,
    before: position < 0 || undefined,
    instant: (position > 0 && !asks && !ticks && !step.seconds) || undefined,
    tcpBlocked:
      Object.values(root.addresses)
        .flat()
        .every((one) => blocked.includes(one)) || undefined,
    faults: faults.length > 0 ? faults : undefined,
    interfered: rules.length > 0 || undefined,
    published: root.published(),
    expect: expect && Object.fromEntries(expect),
    ...(hasClock && { event, every: ticks?.every, jumps: ticks && [] }),
  };
}

/** Adds the actions of a plan's steps to the scenario, and gives what `cell.json` says of each step. */
export async function compileSteps(
  plan: CasePlan<PlannedStep>,
  context: CompileContext,
  others: OtherAddresses,
) {
  const { scenario, hasRows } = context;
  const steps = [...plan.before, ...plan.steps];
  const readsProxy = plan.state.rules.added > 0 || undefined;
  const markBefore = (next?: PlannedStep): Action[] =>
    hasRows ? [{ kind: 'mark', readsProxy, isUnlimited: next?.workload && true }] : [];
  const records: StepRecord[] = [];
  // What resolvers ask as they start races with the first of `steps`, so that step begins before they do.
  scenario.beforeResolvers.push(...markBefore(steps[0]));
  let before = resolveFaults(context, others);
  for (const [index, step] of steps.entries()) {
    const position = index - plan.before.length;
    const actions = await step.compile(context);
    const after = resolveFaults(context, others);
    const during = {
      path: keptDuring(before.path, after.path),
      rules: keptDuring(before.rules, after.rules),
    };
    (position < 0 ? scenario.beforeResolvers : scenario.actions).push(
      ...changeFaults(scenario, before, during, others.strangers),
      ...actions,
      ...changeFaults(scenario, during, after, others.strangers),
      ...markBefore(steps[index + 1]),
    );
    if (hasRows) records.push(recordStep(step, position, context, after, plan.state.hasClock));
    before = after;
  }
  return records;
}
