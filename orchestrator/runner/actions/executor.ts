import type { Session } from '../session.ts';
import type { Action } from './action.ts';

/** Carries out one kind of action. `play` carries out the actions that lie inside it. */
export interface Executor<Own extends Action> {
  run(action: Own, session: Session, play: (actions: Action[]) => Promise<void>): Promise<unknown>;
  /** Gives the longest that the action may wait on purpose. It is infinite if its parts have their own deadlines. */
  seconds?(action: Own): number;
}

export type ExecutorOf<Kind extends Action['kind']> = Executor<Extract<Action, { kind: Kind }>>;
