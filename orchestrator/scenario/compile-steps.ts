import type { StepRecord } from '../../analysis/expectations/details.ts';
import { familyOf } from '../../common/address-pair.ts';
import { unique } from '../../common/collections.ts';
import { expectationOf } from '../definition/expect.ts';
import type { Action } from '../runner/actions/action.ts';
import { changePath, type PathFault } from './path-rules.ts';
import type { CasePlan } from './plan.ts';
import type { CompileContext, PlannedStep } from './steps/context.ts';

/** Gives the faults in force with their addresses. Those on old addresses follow each change of the root. */
function resolveFaults({ faults, root, scenario }: CompileContext, hints: string[]): PathFault[] {
  return faults.map(({ letters, addresses, ...fault }) => {
    const all =
      addresses === 'every-server'
        ? scenario.gateway.routes.flatMap((route) => route.addresses)
        : (letters?.flatMap((letter) => root.addresses[letter] ?? []) ?? [
            ...Object.values(root.addresses).flat(),
            ...hints,
            ...root.published(),
          ]);
    const spared = addresses === 'old' ? root.published() : [];
    const applies = (one: string) =>
      !spared.includes(one) && (!fault.family || familyOf(one) === fault.family);
    return { ...fault, addresses: unique(all).filter(applies) };
  });
}

/** Lifts a fault from an address before the step publishes that, and puts it on an address after the step retires it. */
async function compileStep(step: PlannedStep, context: CompileContext, hints: string[]): Promise<Action[]> {
  const { scenario, faults } = context;
  const before = resolveFaults(context, hints);
  const actions = await step.compile(context);
  const after = resolveFaults(context, hints);
  const stays = (index: number) => (one: string) =>
    context.faults !== faults || after[index]?.addresses.includes(one);
  const during = before.map((fault, index) => ({
    ...fault,
    addresses: fault.addresses.filter(stays(index)),
  }));
  return [...changePath(scenario, before, during), ...actions, ...changePath(scenario, during, after)];
}

function recordStep(
  step: PlannedStep,
  position: number,
  context: CompileContext,
  hasClock: boolean,
): StepRecord {
  const { variant, asks, ticks, expectations, event, workload } = step;
  const { root, scenario } = context;
  const blocked = resolveFaults(context, []).flatMap(({ tcp, loss, addresses }) =>
    tcp || loss === 100 ? addresses : [],
  );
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
    published: root.published(),
    expect: expect && Object.fromEntries(expect),
    ...(hasClock && { event, every: ticks?.every, jumps: ticks && [] }),
  };
}

/** Adds the actions of a plan's steps to the scenario, and gives what `cell.json` says of each step. */
export async function compileSteps(
  plan: CasePlan<PlannedStep>,
  context: CompileContext,
  hints: string[] = [],
) {
  const { scenario, hasRows } = context;
  const mark: Action[] = hasRows ? [{ kind: 'mark' }] : [];
  const records: StepRecord[] = [];
  // What resolvers ask as they start races with the first of `steps`, so that step begins before they do.
  scenario.beforeResolvers.push(...mark);
  for (const [index, step] of [...plan.before, ...plan.steps].entries()) {
    const position = index - plan.before.length;
    const actions = await compileStep(step, context, hints);
    (position < 0 ? scenario.beforeResolvers : scenario.actions).push(...actions, ...mark);
    if (hasRows) records.push(recordStep(step, position, context, plan.state.hasClock));
  }
  return records;
}
