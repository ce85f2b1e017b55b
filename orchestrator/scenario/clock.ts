import { spellSpan } from '../../analysis/trace/lab-time.ts';
import { digest } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import { labAddresses } from '../../zones/addresses.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import { readClockSource } from '../lab/clock/clock.ts';
import { PROOF_NAME } from '../runner/clock-proof.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { CasePlan, PlanState } from './plan.ts';

export const PROOF_ZONE: ExtraZone = {
  origin: PROOF_NAME,
  signing: 'unsigned',
  records: [{ name: PROOF_NAME, type: 'A', data: labAddresses(42)[0] }],
};

export function checkClockFits({ hasClock }: PlanState, backend: string): void {
  if (!hasClock || backend === 'netns') return;
  throw new InputError(
    `This experiment moves the clock, which the ${backend} back end cannot do: before each jump, rootlab has to see that every thread in the lab is at rest, and it cannot see into a VM. Leave out --backend.`,
  );
}

/** Puts the scenario on lab time if its definition asks for that. */
export function addClock(scenario: Scenario, { state, before, steps }: CasePlan): void {
  if (!state.hasClock) return;
  scenario.clock = { start: state.start, library: digest(readClockSource()) };
  scenario.beforeResolvers.push({ kind: 'prove-clocks', start: state.start });
  const lengths = [...new Set([...before, ...steps].flatMap(({ ticks }) => ticks?.every ?? []))].sort(
    (a, b) => a - b,
  );
  const date = new Date(state.start * 1000).toISOString().slice(0, 10);
  const moves =
    lengths.length > 0
      ? `, and moved in ticks of ${lengths.map(spellSpan).join(', ')}. A timer with a shorter period than the tick ran only once in it`
      : '';
  scenario.record.notes.push(
    `The resolvers' clock was set to ${date}${moves}. The times in captures and traces are lab time.`,
  );
}
