import type { Conditions } from '../../analysis/results/conditions.ts';

/** The changes are compared with this case. */
export const UNCHANGED = 'unchanged';

const glueIn = (nth: string) => () => `full glue in its ${nth} priming response alone`;

/** `explain` makes these changes, one at a time. Each is described from the conditions that it ran under. */
export const CHANGES = {
  'no-validation': () => 'validation off',
  'no-minimisation': () => 'QNAME minimisation off',
  'other-hints': ({ hints }) => (hints === 'file' ? 'a hints file' : 'its built-in hints'),
  'full-glue': () => 'full glue in every priming response',
  'glue-in-first': glueIn('first'),
  'glue-in-second': glueIn('second'),
  'glue-in-third': glueIn('third'),
  'ipv4-only': () => 'IPv4 only',
  'ipv6-only': () => 'IPv6 only',
  'other-config': ({ config }) => `the ${config} config`,
} satisfies Record<string, (conditions: Conditions) => string>;

export type Change = keyof typeof CHANGES;

export const CHANGE_NAMES = Object.keys(CHANGES) as Change[];
