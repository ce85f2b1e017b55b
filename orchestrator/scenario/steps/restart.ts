import { InputError } from '../../../common/input-error.ts';
import { wait } from '../../runner/actions/action.ts';
import { planTicks } from './advance.ts';
import type { Planner } from './context.ts';

/** What a resolver asks as it starts then falls in this step, and not by chance in the next. */
const SETTLE_SECONDS = 1;

export const restart: Planner<'restart'> = (step, { state, location, isEarly }) => {
  const { down, 'anchor-file': damage, settle = SETTLE_SECONDS } = step;
  if (isEarly) location.addError('No resolver runs yet in "before", so "restart" belongs in "steps".');
  const jump = down ? planTicks(state, { seconds: down }, location.at('down')) : undefined;
  const how = state.isReadOnly ? 'cold' : step.restart;
  const mayRefuse = Boolean(damage || (how === 'warm' && state.hasDamagedAnchors)) || undefined;
  state.hasDamagedAnchors = mayRefuse;
  return {
    seconds: 2 + settle,
    ticks: jump?.ticks,
    compile(context) {
      if (damage && context.scenario.resolvers.some(({ build }) => build.rootFolder))
        throw new InputError(`${location.where}: "anchor-file" does not know the files of config: debian.`);
      return [
        { kind: 'restart', how, damage, mayRefuse, meanwhile: jump?.compile(context) ?? [] },
        wait(settle),
      ];
    },
  };
};
