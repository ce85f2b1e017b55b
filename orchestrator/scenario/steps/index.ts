import type { Verb } from '../../definition/steps/index.ts';
import { wait } from '../../runner/actions/action.ts';
import { rootZone } from '../signed-root.ts';
import { advance } from './advance.ts';
import { ask } from './ask.ts';
import { clock } from './clock.ts';
import type { Planner } from './context.ts';
import { copy } from './copy.ts';
import { freeze, renumber, thaw } from './letters.ts';
import { misbehave } from './misbehave.ts';
import { network } from './network.ts';
import { restart } from './restart.ts';
import { root } from './root.ts';
import { workload } from './workload.ts';
import { zone } from './zone.ts';

export const PLANNERS: { [Kind in Verb]: Planner<Kind> } = {
  ...{ advance, ask, root, freeze, thaw, renumber, network, misbehave, zone, clock, restart, copy, workload },
  'root-zone': rootZone,
  wait: ({ wait: seconds }) => ({ seconds, compile: () => [wait(seconds)] }),
  scheme: ({ scheme: id }, { location }) => ({
    newScheme: { id, location: location.at('scheme') },
    compile: (context) => context.switchScheme(id),
  }),
};
