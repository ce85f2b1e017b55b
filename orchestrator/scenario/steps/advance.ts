import { isoDate } from '../../../common/date.ts';
import { LIMITS, spellLimit } from '../../definition/limits.ts';
import type { Location } from '../../definition/location.ts';
import { ASK_KEYS } from '../../definition/steps/ask.ts';
import { cutIntoJumps } from '../../lab/clock/jumps.ts';
import { countNumbers, countQueries } from '../../programs/client/pattern.ts';
import type { Advance } from '../../runner/actions/action.ts';
import type { PlanState } from '../plan.ts';
import { planQueries } from './ask.ts';
import type { CompileContext, Planner } from './context.ts';

/** A tick takes about this much real time. */
const TICK_SECONDS = 0.05;

function findMistake(state: PlanState, seconds: number, ticks: number, queries: number): string | false {
  const today = isoDate(state.now);
  return (
    (seconds <= 0 && `The lab's date is ${today} by then, and the clock only moves ahead.`) ||
    (state.ticks + ticks > LIMITS.ticks &&
      `The limit is ${spellLimit('ticks')} ticks. Choose a longer "every".`) ||
    (ticks * queries > LIMITS.tickQueries && `The limit is ${spellLimit('tickQueries')} queries in ticks.`) ||
    (state.now + seconds - state.start > LIMITS.days * 86_400 &&
      `The limit is ${spellLimit('days')} days of lab time.`)
  );
}

/** Moves the state's clock in ticks, and plans the signatures and probes that they need. A mistake gives no ticks. */
export function planTicks(
  state: PlanState,
  { seconds, every = seconds, pattern, jumpsPerTick }: Partial<Advance> & { seconds: number },
  location: Location,
) {
  const wanted = Math.ceil(seconds / every);
  const mistake = findMistake(state, seconds, wanted, pattern ? countQueries(pattern) : 0);
  if (mistake) location.addError(mistake);
  const count = mistake ? 0 : wanted;
  const signings: [jump: number, served: number][] = [];
  let jumps = 0;
  let first: number | undefined;
  for (let tick = 0; tick < count; tick++) {
    for (const length of cutIntoJumps(Math.min(every, seconds - tick * every), jumpsPerTick)) {
      const served = state.root.signBefore(state.now, state.now + length);
      if (served !== undefined) signings.push([jumps, served]);
      state.now += length;
      jumps++;
    }
    const number = state.probes.take(state.now, pattern ? countNumbers(pattern) : 0);
    first ??= number;
  }
  state.ticks += count;
  state.hasClock = true;
  return {
    ticks: { count, every: Math.min(every, seconds) },
    seconds: count * TICK_SECONDS,
    compile: ({ root }: CompileContext): Advance[] => [
      {
        ...{ kind: 'advance', seconds, every, jumpsPerTick },
        before: Object.fromEntries(signings.map(([jump, served]) => [jump, root.moveTo(served)])),
        pattern: pattern && { ...pattern, first, wrap: state.probes.size },
      },
    ],
  };
}

export const advance: Planner<'advance'> = (step, context) => {
  const { state, location, isEarly } = context;
  const queries = step.ask && planQueries({ ...step, ask: step.ask }, context);
  for (const key of Object.keys(ASK_KEYS).filter((one) => !queries && one in step))
    location.at(key).addError(`"${key}" is about a step's queries, and this step has no "ask".`);
  // The lab waits for quiet in each tick, so its queries need no room around them.
  if (step.spread !== undefined) location.at('spread').addError('Queries in ticks take no "spread".');
  const seconds = 'date' in step.advance ? step.advance.date - state.now : step.advance.seconds;
  const planned = planTicks(
    state,
    {
      seconds,
      every: step.every,
      pattern: queries?.pattern,
      jumpsPerTick: isEarly ? undefined : state.jumpsPerTick,
    },
    location.at('advance'),
  );
  const { count } = planned.ticks;
  return {
    ...planned,
    seconds: planned.seconds + count * (queries?.seconds ?? 0),
    timeoutSeconds: count * (queries?.timeoutSeconds ?? 0),
    asks: queries && { ...queries.asks, count: count * queries.asks.count },
  };
};
