import { z } from 'zod';
import { CONDITIONS, type Conditions, mapConditions } from '../../analysis/results/conditions.ts';
import { LETTERS } from '../../zones/addresses.ts';
import { boolean, decimal, fromText, integer, listOf } from '../../zones/from-text.ts';
import { schemeSchema } from '../../zones/scheme-schema.ts';
import { BACKENDS } from '../lab/backends.ts';
import { RULES, rulesSchema } from '../programs/proxy/priming/rules.ts';
import { buildSchema } from '../software/definition.ts';
import { HOW_TO_ADD_CONFIG } from './config-advice.ts';

// Files are read with every scalar as text, so that `5.10` stays "5.10". The numbers and booleans in
// these unions are there for editors, which read YAML in the usual way.
const single = (error: string) => z.union([z.string(), z.number()], { error }).transform(String);
const text = single('expected a single value');

const oneOf = <const T extends readonly string[]>(values: T, advice = '') =>
  fromText(
    (value) => value.toLowerCase(),
    z.enum(values, {
      error: ({ input }) => `${JSON.stringify(input)} is not one of ${values.join(', ')}${advice}`,
    }),
  );

export const MAX_CELLS = 100_000;

/** Ids go into file names, configs and commands. */
export const ID = /^[a-z0-9][a-z0-9._-]{0,47}$/i;

const serverSchema = z.strictObject({
  base: text.optional().describe('A set-up to start from'),
  letter: oneOf(LETTERS).optional().describe('The letter under which --server finds it'),
  build: listOf(text).optional().describe('A build by name or glob; of a list, the first that exists'),
  'edns-size': integer(512, 4096).optional().describe('Its largest answer over UDP'),
  cookies: boolean.optional().describe('Whether it sends DNS cookies'),
  'minimal-responses': boolean.optional().describe('Whether it leaves out optional records'),
  mtu: integer(1280, 1500).optional().describe('The MTU of its host'),
  'mss-v4': integer(536, 1460).optional().describe('Its largest TCP segment over IPv4'),
  'mss-v6': integer(536, 1440).optional().describe('Its largest TCP segment over IPv6'),
  rules: z
    .union([oneOf(Object.keys(RULES)), rulesSchema], {
      error: `expected rules, or one of ${Object.keys(RULES).join(', ')}`,
    })
    .optional()
    .describe('Simulate it: rebuild priming responses by these rules'),
  box: z
    .string()
    .regex(/^\w[\w./-]{0,99}$/, 'expected a box name, such as generic/freebsd13')
    .optional()
    .describe('The Vagrant box to run it on'),
  surveyed: text.optional().describe('What the operator really runs'),
  confidential: boolean.optional().describe('Keep all but its alias out of the results'),
  alias: z
    .string()
    .regex(/^[a-z0-9][\w .()-]{0,39}$/i, 'an alias has up to 40 letters, digits, spaces and . _ - ( )')
    .optional()
    .describe('Its name in the results, if it is confidential'),
});

const systemSchema = z.strictObject({
  base: text.optional().describe('A system to start from'),
  ...Object.fromEntries(LETTERS.map((letter) => [letter, listOf(text).optional()])),
});

/** This is the schema of one entry in each section of `define`. */
export const DEFINITIONS = {
  schemes: schemeSchema,
  builds: buildSchema,
  servers: serverSchema,
  systems: systemSchema,
};

/** Reads a whole number, which may be written with its unit. */
const amount = ({ most, unit }: { most: number; unit: string }) =>
  fromText((value) => value.replace(new RegExp(`(?<=\\d) ?${unit}$`, 'i'), ''), integer(0, most));

const conditionLists = mapConditions((name): z.ZodType => {
  const condition = CONDITIONS[name];
  const value =
    'values' in condition
      ? oneOf(condition.values, name === 'config' ? `. ${HOW_TO_ADD_CONFIG}` : '')
      : amount(condition);
  return listOf(value).describe(condition.about.replace(/^./, (first) => first.toUpperCase()));
}) as { [Name in keyof Conditions]: z.ZodType<Conditions[Name][]> };

/** A study file and the flags have these settings in common. */
export const SETTINGS = {
  schemes: listOf(text).describe('Scheme ids or globs, or "all"'),
  servers: listOf(text).describe('Set-ups, systems, letters or globs, or "groups" or "all"'),
  resolvers: listOf(single(`expected a single value. ${HOW_TO_ADD_CONFIG}`)).describe(
    'Resolver ids, families or globs, "all", or "more" for the packaged ones beyond the default',
  ),
  ...conditionLists,
  repeat: integer(1, MAX_CELLS).describe('How many times each combination runs'),
  wait: decimal(0, 3600, 'expected a number of seconds from 0 to 3600').describe(
    'Seconds before, between and after the test queries',
  ),
  'root-zone': text.describe('A root zone file to start from, relative to this file'),
  backend: oneOf(Object.keys(BACKENDS)).describe('Whether the lab is made of namespaces or of VMs'),
};

export type Settings = { [Key in keyof typeof SETTINGS]?: z.output<(typeof SETTINGS)[Key]> };
export type Definition<Section extends keyof typeof DEFINITIONS> = z.output<(typeof DEFINITIONS)[Section]>;

/** Renders a schema for editors. A list that is marked `bare` also takes one item, or one line of words. */
export const toJsonSchema = (schema: z.ZodType) =>
  z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override({ jsonSchema }) {
      const { items, minItems, bare } = jsonSchema;
      if (!bare) return;
      for (const key of ['bare', 'type', 'items', 'minItems']) delete jsonSchema[key];
      const single = bare === 'words' ? { type: 'string' } : items;
      Object.assign(jsonSchema, { anyOf: [single, { type: 'array', items, minItems }] });
    },
  });

/** Gives the JSON Schema of a study file, for editors. */
export function renderJsonSchema(): object {
  const sections = Object.entries(DEFINITIONS).map(([key, entry]) => [key, z.record(z.string(), entry)]);
  const file = z.strictObject({
    ...SETTINGS,
    define: z.strictObject(Object.fromEntries(sections)).partial(),
    record: z.unknown().describe('Written by rootlab in a results folder, and ignored when read'),
  });
  return toJsonSchema(file.partial().meta({ title: 'rootlab study file' }));
}
