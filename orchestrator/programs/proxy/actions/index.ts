import type { Exchange, Next } from '../exchange.ts';
import { simulate } from './simulate.ts';
import { strip } from './strip.ts';

/** An action replies itself, passes the query on (perhaps with a `reply` that edits), or drops it by doing neither. */
const ACTIONS = { simulate, strip };

type Kind = keyof typeof ACTIONS;

export type ProxyAction = { [K in Kind]: { kind: K } & Parameters<(typeof ACTIONS)[K]>[0] }[Kind];

export const act = (action: ProxyAction, exchange: Exchange, next: Next): unknown =>
  ACTIONS[action.kind](action as never, exchange, next);
