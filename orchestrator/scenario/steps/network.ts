import { LETTERS } from '../../../zones/addresses.ts';
import { printStep } from '../../definition/print.ts';
import type { NetworkFault } from '../../definition/steps/network.ts';
import type { Planner } from './context.ts';

/** A resolver tries about this many servers before its client gives up. */
const TRIES = 3;

function estimateUnanswered({ loss = 0, letters = LETTERS, family, addresses }: NetworkFault): number {
  const reach = addresses === 'old' ? 0 : new Set(letters).size / LETTERS.length / (family ? 2 : 1);
  return ((loss / 100) * reach) ** TRIES;
}

/** This only changes the list of faults. After every step, the compiler brings the gateway's rules into line with it. */
export const network: Planner<'network'> = ({ network: fault }, { state, location }) => {
  if (state.hasTlds && fault !== 'clear' && fault.addresses === 'every-server')
    location.at('network').addError('With "tlds: all" there are too many servers for "every-server".');
  state.unansweredShare = fault === 'clear' ? 0 : Math.max(state.unansweredShare, estimateUnanswered(fault));
  return {
    compile(context) {
      context.faults =
        fault === 'clear' ? [] : [...context.faults, { ...fault, text: printStep({ network: fault }) }];
      return [];
    },
  };
};
