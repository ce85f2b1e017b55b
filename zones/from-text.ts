import { z } from 'zod';
import { findAmbiguity, secondsIn } from '../common/duration.ts';

/** Study files hand over every scalar as text, so that `5.10` stays what was typed. */
export const fromText = <T extends z.ZodType>(convert: (text: string) => unknown, schema: T) =>
  z.preprocess((value) => (typeof value === 'string' ? convert(value.trim()) : value), schema);

const BOOLEANS = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

export const boolean = fromText((text) => BOOLEANS.get(text.toLowerCase()) ?? text, z.boolean());

export function integer(min: number, max: number) {
  const error = `expected a whole number from ${min} to ${max}`;
  return fromText(
    (text) => (/^\d+$/.test(text) ? Number(text) : text),
    z.int(error).min(min, error).max(max, error),
  );
}

export const decimal = (min: number, max: number, error = `expected a number from ${min} to ${max}`) =>
  fromText(
    (text) => (/^\d*\.?\d+$/.test(text) ? Number(text) : text),
    z.number(error).min(min, error).max(max, error),
  );

/** One item stands for a list of it. */
export const listOf = <T extends z.ZodType>(item: T) =>
  z
    .preprocess(
      (value) => (Array.isArray(value) ? value : [value]),
      z.array(item).min(1, 'the list is empty'),
    )
    .meta({ bare: true });

/** Reads one of `choices`, in any letter case. */
export const word = <const T extends readonly string[]>(choices: T) =>
  fromText(
    (text) => choices.find((choice) => choice.toLowerCase() === text.toLowerCase()) ?? text,
    z.enum(choices),
  );

/** Reads a time with or without a unit as seconds, and checks those by `schema`. */
export const seconds = (schema: z.ZodType<number, number>) =>
  z
    .union([z.string(), z.number()], { error: 'expected a single value' })
    .transform((value, context) => {
      const given = String(value).trim();
      const message = findAmbiguity(given);
      if (message) context.addIssue({ code: 'custom', message, params: { isSpecific: true } });
      return secondsIn(given);
    })
    .pipe(schema);

const TTL = 'expected a TTL of whole seconds, written like 300, 1h or 2d';

export const ttl = seconds(
  z
    .int(TTL)
    .min(0, TTL)
    .max(2 ** 31 - 1, TTL),
);
