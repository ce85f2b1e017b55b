import { z } from 'zod';
import { LIMITS, spellLimit } from './limits.ts';
import type { Variables } from './variables.ts';

export const variablesSchema = z.preprocess(
  (value) => value || {},
  z.record(z.string(), z.unknown(), 'expected values by the names of their variables'),
);

const byName = z.record(z.string(), variablesSchema, 'expected cases by name');

type Named = [name: string, values: Variables];

/** Gives every way to take one case from each list. Their names are joined, and of two values the later stays. */
const cross = (lists: Record<string, Variables>[]): Named[] =>
  lists
    .map((list) => Object.entries(list))
    .reduce((made, more) =>
      made.flatMap(([name, values]) =>
        more.map(([end, own]): Named => [`${name}-${end}`, { ...values, ...own }]),
      ),
    );

const series = z.strictObject({
  combine: z
    .array(
      byName.refine((list) => Object.keys(list).length > 0, 'it is empty'),
      'expected a list, with cases by name in each item',
    )
    .min(1, 'the list is empty')
    .describe('A case for each way to take one from every item'),
});

/** Gives the cases in order, as pairs of a name and its variables' values. */
export const casesSchema = z
  .union([byName, z.array(series)], 'expected cases by name, or a list of "combine"')
  .transform((given, context) => {
    const all = Array.isArray(given) ? given.map(({ combine }) => combine) : [[given]];
    const sizeOf = (lists: object[]) =>
      lists.reduce((size: number, one) => size * Object.keys(one).length, 1);
    const fits = all.reduce((total, lists) => total + sizeOf(lists), 0) <= LIMITS.cases;
    const cases = fits ? all.flatMap(cross) : [];
    const [twice] = cases.find(([name], index) => cases.findIndex(([other]) => other === name) < index) ?? [];
    const message = fits
      ? twice !== undefined && `two are named ${JSON.stringify(twice)}`
      : `the limit is ${spellLimit('cases')} cases`;
    if (message) context.addIssue({ code: 'custom', message });
    return cases;
  })
  .describe("For each case, its variables' values");
