import { spellSpan } from '../../analysis/trace/lab-time.ts';
import { InputError } from '../../common/input-error.ts';
import { labAddresses } from '../../zones/addresses.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import { PROOF_NAME, proveClocks } from '../runner/clock-proof.ts';
import type { Scenario, Step } from '../runner/scenario.ts';
import type { PlannedStep, Story } from './step-kind.ts';

export const PROOF_ZONE: ExtraZone = {
  origin: PROOF_NAME,
  signing: 'unsigned',
  records: [{ name: PROOF_NAME, type: 'A', data: labAddresses(42)[0] }],
};

export function checkClockFits({ hasClock }: Story, backend: string): void {
  if (!hasClock || backend === 'netns') return;
  throw new InputError(
    `This experiment moves the clock, which the ${backend} back end cannot do: before each jump, rootlab has to see that every thread in the lab is at rest, and it cannot see into a VM. Leave out --backend.`,
  );
}

/** Puts the scenario on lab time if its file asks for that, and gives the steps that must then come first. */
export function addClock(scenario: Scenario, story: Story, steps: PlannedStep[]): Step[] {
  if (!story.hasClock) return [];
  scenario.clock = { start: story.start };
  const lengths = [...new Set(steps.flatMap(({ ticks }) => ticks?.every ?? []))].sort((a, b) => a - b);
  const date = new Date(story.start * 1000).toISOString().slice(0, 10);
  const moves = lengths.length > 0 ? `, and moved in ticks of ${lengths.map(spellSpan).join(', ')}` : '';
  scenario.record.notes.push(
    `The resolvers' clock was set to ${date}${moves}. A timer with a shorter period than the tick ran only once in it. The times in captures and traces are lab time.`,
  );
  return [proveClocks(story.start)];
}
