import { LIMITS } from '../../definition/limits.ts';
import type { Planner } from './context.ts';

export const freeze: Planner<'freeze'> = ({ freeze: letters }, { state }) => {
  // The real root is signed twice a day, so the signatures that a letter is left with are new.
  const signed = state.root.signBefore(state.now, state.now, 0);
  for (const letter of letters) state.root.frozen.add(letter);
  return { compile: ({ root }) => root.moveTo(signed) };
};

export const thaw: Planner<'thaw'> = ({ thaw: letters }, { state, location }) => {
  for (const letter of new Set(letters))
    if (!state.root.frozen.delete(letter))
      location.at('thaw').addError(`The letter ${letter} is not frozen.`);
  const served = state.root.settle();
  return { compile: ({ root }) => root.moveTo(served) };
};

export const renumber: Planner<'renumber'> = ({ renumber: letters }, { state, location }) => {
  const renumbered = { ...state.root.newest.renumbered };
  for (const letter of new Set(letters)) {
    renumbered[letter] = (renumbered[letter] ?? 0) + 1;
    if (renumbered[letter] > LIMITS.renumberings)
      location.addError(`The limit is ${LIMITS.renumberings} renumberings of one letter.`);
  }
  state.root.publish({ renumbered, location: undefined }, state.now);
  const served = state.root.settle();
  return { compile: ({ root }) => root.moveTo(served) };
};
