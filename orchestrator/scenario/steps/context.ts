import type { Definition } from '../../definition/definition.ts';
import type { Location } from '../../definition/location.ts';
import type { Step, Verb } from '../../definition/steps/index.ts';
import type { Misbehaviour } from '../../definition/steps/misbehave.ts';
import type { NetworkFault } from '../../definition/steps/network.ts';
import type { ProxyRule } from '../../programs/proxy/rules.ts';
import type { Action } from '../../runner/actions/action.ts';
import type { Scenario } from '../../runner/scenario.ts';
import type { PlanState, StepFacts } from '../plan.ts';
import type { ServedRoot } from '../served-root.ts';

export interface PlanContext {
  definition: Definition;
  state: PlanState;
  location: Location;
  /** The step stands in `before`, where no resolver runs yet. */
  isEarly: boolean;
}

/** A rule of a `misbehave` step. The proxy has one for each of its effects, and counts them under its text. */
export interface Rule extends Pick<Misbehaviour, 'letters' | 'addresses'> {
  text: string;
  effects: (Pick<ProxyRule, 'match' | 'action'> & { rank: number })[];
}

/** The context holds one cell's lab while its steps are compiled in order. */
export interface CompileContext {
  readonly scenario: Scenario;
  root: ServedRoot;
  /** These TLDs have servers. */
  readonly tlds: string[];
  /** These faults of the path are in force. */
  faults: (NetworkFault & { text: string })[];
  /** These rules of the proxy are in force. */
  rules: Rule[];
  /** Some step has rows, so traffic must stay within the step that caused it. */
  readonly hasRows: boolean;
  /** Gives the actions that put this scheme's servers in the place of `root`. */
  switchScheme(id: string): Action[];
}

export interface PlannedStep extends StepFacts {
  compile(context: CompileContext): Action[] | Promise<Action[]>;
}

/** A planner checks a step against the steps before it, and changes the state as the step will. */
export type Planner<Kind extends Verb> = (
  step: Step<Kind>,
  context: PlanContext,
) => PlannedStep | Promise<PlannedStep>;
