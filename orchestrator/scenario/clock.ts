import { spellSpan } from '../../analysis/trace/lab-time.ts';
import { isoDate } from '../../common/date.ts';
import { digest } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import { labAddresses } from '../../zones/addresses.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import type { Definition } from '../definition/definition.ts';
import { readClockSource } from '../lab/clock/clock.ts';
import { PROOF_NAME } from '../runner/clock-proof.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Cell } from '../study/plan.ts';
import type { CasePlan, PlanState } from './plan.ts';
import { setClock } from './steps/clock.ts';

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

/**
 * The condition `clock: skewed` is simulated by moving the signatures, which no step could set right. So with a `clock`
 * step, this gives the cell without that condition, and the resolvers start with their clock set back.
 */
export function withTrueSignatures(cell: Cell, { before = [], steps }: Definition): Cell {
  const setsClock =
    cell.conditions.clock === 'skewed' && [...before, ...steps].some((step) => 'clock' in step);
  return setsClock ? { ...cell, conditions: { ...cell.conditions, clock: 'correct' } } : cell;
}

/** Puts the scenario on lab time if its definition asks for that. */
export function addClock(
  scenario: Scenario,
  { state, before, steps }: CasePlan,
  startsSkewed: boolean,
): void {
  if (!state.hasClock) return;
  scenario.clock = { start: state.start, library: digest(readClockSource()) };
  scenario.beforeResolvers.push({ kind: 'prove-clocks', start: state.start });
  if (startsSkewed) scenario.beforeResolvers.push(setClock('skewed'));
  const lengths = [...new Set([...before, ...steps].flatMap(({ ticks }) => ticks?.every ?? []))].sort(
    (a, b) => a - b,
  );
  const date = isoDate(state.start);
  const moves =
    lengths.length > 0
      ? `, and moved in ticks of ${lengths.map(spellSpan).join(', ')}. A timer with a shorter period than the tick ran only once in it`
      : '';
  scenario.record.notes.push(
    `The resolvers' clock was set to ${date}${moves}. The times in captures and traces are lab time.`,
  );
}
