export const MOST_DELAY_MS = 2000;

/**
 * The axes of a cell's surroundings. Flags, study keys, filters, row fields and labels all come from this
 * table. A condition is one of some `values`, or a whole number up to `most`. The first value, or 0, is the
 * default, and is what results that do not name the condition ran with.
 */
export const CONDITIONS = {
  addresses: { values: ['alternative', 'real'], about: 'the root addresses in the zones' },
  hints: { values: ['builtin', 'file'], about: "the resolver's own root hints, or a file for the scheme" },
  clock: {
    values: ['correct', 'skewed'],
    about: "whether the resolver's clock is right, or years before the signatures' inception",
  },
  tcp: { values: ['open', 'blocked'], about: "whether the resolver's TCP gets through" },
  config: {
    values: ['study', 'stock', 'debian'],
    about:
      "the resolver's settings: those of the study, its program's own defaults, or its Debian package's files",
  },
  delay: { most: MOST_DELAY_MS, unit: 'ms', about: 'milliseconds added to each round trip to the root' },
} as const;

/** `all` and `explain` use these configs. A driver writes them, so every build and every experiment can run them. */
export const DRIVER_CONFIGS = ['study', 'stock'] as const;

export type ConditionName = keyof typeof CONDITIONS;
export type Conditions = {
  [Name in ConditionName]: (typeof CONDITIONS)[Name] extends { values: readonly (infer Value)[] }
    ? Value
    : number;
};

export const CONDITION_NAMES = Object.keys(CONDITIONS) as ConditionName[];

/** Gives an object with an entry for each condition. */
export const mapConditions = <T>(make: (name: ConditionName) => T) =>
  Object.fromEntries(CONDITION_NAMES.map((name) => [name, make(name)])) as Record<ConditionName, T>;

/** Gives the values of a condition. A number has none. */
export function choicesOf(name: ConditionName): readonly string[] | undefined {
  const condition = CONDITIONS[name];
  return 'values' in condition ? condition.values : undefined;
}

export const DEFAULT_CONDITIONS = mapConditions((name) => choicesOf(name)?.[0] ?? 0) as Conditions;

/** Gives a text such as `tcp: blocked` or `delay: 30 ms`. */
export function spellCondition(name: ConditionName, value: string | number): string {
  const condition = CONDITIONS[name];
  return `${name}: ${value}${'unit' in condition ? ` ${condition.unit}` : ''}`;
}

/** Gives the conditions that are not at their default. */
export const unusualConditions = (conditions: Conditions): ConditionName[] =>
  CONDITION_NAMES.filter((name) => conditions[name] !== DEFAULT_CONDITIONS[name]);
