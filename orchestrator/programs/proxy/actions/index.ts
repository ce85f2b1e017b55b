import type { Exchange, Next } from '../exchange.ts';
import { answer, refuse } from './answer.ts';
import { recurse } from './recurse.ts';
import { simulate } from './simulate.ts';
import { strip, truncate } from './strip.ts';

/** An action replies itself, passes the query on (perhaps with a `reply` that edits), or drops it by doing neither. */
const ACTIONS = {
  ...{ answer, recurse, refuse, simulate, strip, truncate },
  pass: (_: object, exchange: Exchange, next: Next) => next(exchange),
  drop: (_: object) => {},
  reset: (_: object, exchange: Exchange) => exchange.reset?.(),
};

type Kind = keyof typeof ACTIONS;

export type ProxyAction = { [K in Kind]: { kind: K } & Parameters<(typeof ACTIONS)[K]>[0] }[Kind];

export const act = (action: ProxyAction, exchange: Exchange, next: Next): unknown =>
  ACTIONS[action.kind](action as never, exchange, next);
