import { z } from 'zod';
import { type ConditionName, choicesOf } from './conditions.ts';

export const savedTime = z
  .string()
  .refine((given) => !Number.isNaN(Date.parse(given)), 'expected a time in ISO 8601');

/** Gives the schema of a condition's value as results hold it. */
export function savedCondition(name: ConditionName): z.ZodType<string | number> {
  const choices = choicesOf(name);
  return choices ? z.enum(choices) : z.number().min(0);
}

/** Throws an error that names the first field which does not fit the schema. */
export function parseSaved<T>(schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (error) throw new Error(error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`)[0]);
  return data;
}
