import { z } from 'zod';
import { boolean, word } from '../../zones/from-text.ts';
import { schemeSchema } from '../../zones/scheme-schema.ts';
import { hintsSchema } from './hints.ts';
import { anchorSchema, keysSchema } from './keys.ts';
import { populationSchema } from './population.ts';
import { stepList } from './repeat.ts';
import { forwarderSchema, resolverOptionsSchema } from './resolvers.ts';
import type { Step } from './steps/index.ts';
import { rootSchema } from './steps/root.ts';
import { labDate, label } from './values.ts';
import type { Variables } from './variables.ts';
import { hostsSchema, serverOptionsSchema, zonesSchema } from './zones.ts';

/** Each case reads these keys of an experiment file with its own variables. */
export const CASE_KEYS = {
  note: label(500).describe('What a reader of the results must know. The report has it under its tables'),
  start: labDate.describe("The lab's date at the start (2025-01-01, if a step moves the clock)"),
  signatures: word(['keep']).describe('Serves the file of "root-zone" as it is, with its own signatures'),
  zones: zonesSchema,
  tlds: word(['all']).describe('Gives every TLD of the root zone a server at its glue addresses'),
  hosts: hostsSchema,
  root: rootSchema.describe('The root at the start'),
  ttl: schemeSchema.shape.ttl.unwrap().describe("TTLs in place of the scheme's, written as for a scheme"),
  'hints-file': hintsSchema,
  'hints-optional': boolean.describe(
    'A custom build that takes no hints file keeps its own, and is not refused',
  ),
  keys: keysSchema,
  anchor: anchorSchema,
  'resolver-options': resolverOptionsSchema,
  'server-options': serverOptionsSchema,
  forwarder: forwarderSchema,
  population: populationSchema,
  baseline: label(64).describe(
    'With a population, the case or scheme whose root load the others are compared with',
  ),
  rule: z
    .string()
    .regex(/^(check|local-root)(\/[\w -]+){1,2}$/, 'expected a rule such as check/silence/retry-soon')
    .describe(
      'A rule of check or local-root judges the steps, as in check/silence/retry-soon. explain writes this',
    ),
  before: stepList.describe('Steps before the resolvers start'),
  steps: stepList.describe('Steps after the resolvers listen'),
};

type SettingKey = Exclude<keyof typeof CASE_KEYS, 'before' | 'steps'>;

export type CaseSettings = { [Key in SettingKey]?: z.output<(typeof CASE_KEYS)[Key]> };

/**
 * A definition is one case of an experiment as plain data, under the keys of an experiment file. Its variables are
 * filled in, its repeats are unrolled, its times are seconds, and it holds the text of its hints and anchor files.
 */
export interface Definition extends CaseSettings {
  title: string;
  about?: string;
  /** These are the values that its variables had. An experiment's own metrics may read them. */
  defaults?: Variables;
  before?: Step[];
  steps: Step[];
}
