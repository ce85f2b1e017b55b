import type { Action } from '../../runner/actions/action.ts';
import type { Planner } from './context.ts';

/** A host without a battery for its clock boots with the date of its image, which lies before every signature. */
const SKEW_SECONDS = -3652 * 86_400;

export const setClock = (to: 'correct' | 'skewed'): Action => ({
  kind: 'skew',
  seconds: to === 'skewed' ? SKEW_SECONDS : 0,
});

export const clock: Planner<'clock'> = ({ clock: to }, { state }) => {
  state.hasClock = true;
  state.notes.add(
    "A skewed clock was ten years behind. Setting it moved the resolvers' wall clock alone, and not their steady clock or the capture's.",
  );
  return { compile: () => [setClock(to)] };
};
