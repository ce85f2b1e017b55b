import { z } from 'zod';
import { integer } from '../../zones/from-text.ts';
import { SETTINGS } from '../study/schema.ts';
import { hasNoIssues, label, text } from './values.ts';
import { NOTHING, type Variables } from './variables.ts';
import { wholeNumber } from './whole-number.ts';

const MOST_OPTIONS = 10;
const WORD = /^[a-z][a-z0-9]{0,19}(-[a-z][a-z0-9]{0,19}){0,3}$/;

/** The command has these flags anyway. Among the options in `cell.json`, `edition` is the file's hash. */
const TAKEN = [
  ...Object.keys(SETTINGS),
  ...'scheme server resolver local jobs out shard dry-run case junit help version edition'.split(' '),
];

const number = integer(0, 1_000_000_000);

const option = z
  .strictObject({
    about: label(200).describe('Its line in --help'),
    min: number.describe('Its lowest value'),
    max: number.describe('Its highest value'),
    or: text
      .refine((word) => WORD.test(word), 'expected a word in lower case')
      .optional()
      .describe('A word that may stand in place of a number, and makes the variable ~'),
    default: text.describe('Its value if the flag is not given'),
  })
  .refine(
    ({ min, max, or, default: given }) =>
      given === or || (/^(0|[1-9]\d*)$/.test(given) && Number(given) >= min && Number(given) <= max),
    { error: 'its default must be a whole number from min to max, or the word of "or"', when: hasNoIssues },
  );

export const optionsSchema = z
  .record(z.string(), option, 'expected options by name')
  .superRefine((options, context) => {
    const refuse = (message: string, ...path: string[]) =>
      context.addIssue({ code: 'custom', message, path });
    if (Object.keys(options).length > MOST_OPTIONS) refuse(`the limit is ${MOST_OPTIONS} options`);
    for (const name of Object.keys(options)) {
      if (TAKEN.includes(name)) refuse('rootlab has a use of its own for that name', name);
      else if (!WORD.test(name) || name.startsWith('no-'))
        refuse(
          'a name is up to four words in lower case, with "-" between them. The first is not "no"',
          name,
        );
    }
  })
  .describe('Flags of the command. Each takes a whole number, and gives it to the variable of its name');

export type Options = z.output<typeof optionsSchema>;

/** These are an experiment's own flags. Each takes a value, and `parse` throws on bad input. */
export type OwnFlags = Record<string, { description: string; default: string; parse?(text: string): string }>;

export const flagsOf = (options: Options): OwnFlags =>
  Object.fromEntries(
    Object.entries(options).map(([name, { about, min, max, or, default: usual }]) => [
      name,
      { description: about, default: usual, parse: wholeNumber(name, min, max, or ? [or] : []) },
    ]),
  );

/** `given` has the flags' values, which `flagsOf` has checked. */
export const variablesOf = (options: Options, given: Record<string, string | undefined>): Variables =>
  Object.fromEntries(
    Object.entries(options).map(([name, option]) => {
      const value = (Object.hasOwn(given, name) && given[name]) || option.default;
      return [name, value === option.or ? NOTHING : value];
    }),
  );
