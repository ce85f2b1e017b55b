import { z } from 'zod';
import { word } from '../../../zones/from-text.ts';
import { expectSchema } from '../expect.ts';
import { LIMITS } from '../limits.ts';
import { duration, label, labSpan, letters, text } from '../values.ts';
import { zonesSchema } from '../zones.ts';
import { ADVANCE_KEYS, ASK_KEYS } from './ask.ts';
import { misbehaveSchema } from './misbehave.ts';
import { networkSchema } from './network.ts';
import { copySchema, rootSchema } from './root.ts';
import { workloadSchema } from './workload.ts';

/** Any step may have these keys. */
export const COMMON_KEYS = {
  name: label(60).optional().describe('Gives the step a row for each resolver'),
  expect: expectSchema.optional().describe('What should come out'),
};

const step = <Keys extends z.ZodRawShape>(keys: Keys) => z.strictObject({ ...keys, ...COMMON_KEYS });

/** A step is of the first kind whose verb it has, so `advance`, which may also ask, comes before `ask`. */
export const STEP_SCHEMAS = {
  advance: step(ADVANCE_KEYS),
  ask: step(ASK_KEYS),
  workload: step({ workload: workloadSchema }),
  wait: step({ wait: duration(LIMITS.seconds).describe('Lets this much real time pass, such as 5s') }),
  root: step({ root: rootSchema.describe('Publishes a changed root. What is not named stays') }),
  'root-zone': step({
    'root-zone': text.describe('With "signatures: keep", serves this signed zone from now on'),
  }),
  scheme: step({ scheme: text.describe("Puts servers with this scheme's zones in the place of the root") }),
  freeze: step({ freeze: letters.describe('These letters keep the zones that they have') }),
  thaw: step({ thaw: letters.describe('These frozen letters catch up') }),
  renumber: step({
    renumber: letters.describe('These letters get new addresses. The old ones keep answering'),
  }),
  network: step({ network: networkSchema }),
  misbehave: step({ misbehave: misbehaveSchema }),
  zone: step({
    zone: zonesSchema.describe(
      'Changes zones of "zones", by origin. What is not named stays, and the DS stays unless "ds" is given',
    ),
  }),
  clock: step({
    clock: word(['correct', 'skewed']).describe("Sets the resolvers' wall clock right, or ten years back"),
  }),
  restart: step({
    restart: word(['warm', 'cold']).describe('Starts the resolvers again, with their files or without'),
    'anchor-file': word(['missing', 'empty', 'garbled'])
      .optional()
      .describe('The files in which they save the root keys are damaged before they start'),
    down: labSpan.optional().describe('They stay switched off for this much lab time'),
    settle: duration(60).optional().describe('The step ends this long after the last resolver listens (1s)'),
  }),
  copy: step({
    copy: copySchema.describe('Offers local roots a copy of the newest root, with these changes'),
  }),
};

export type Verb = keyof typeof STEP_SCHEMAS;
export type Step<Kind extends Verb = Verb> = z.output<(typeof STEP_SCHEMAS)[Kind]>;

export const VERBS = Object.keys(STEP_SCHEMAS) as Verb[];

export const verbOf = (given: object): Verb | undefined => VERBS.find((verb) => verb in given);
