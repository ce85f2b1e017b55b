import type { Departure } from '../../../analysis/results/cell.ts';

export const NO_SIGNALS = 'It does not tell the root which keys it trusts (RFC 8145). By default it does.';

/** Turns a table of settings and their effects into a list. A setting that is not in use has no effect. */
export const listDepartures = (effects: Record<string, string | false | undefined>): Departure[] =>
  Object.entries(effects).flatMap(([setting, effect]) => (effect ? [{ setting, effect }] : []));
