// A cut leaves a hole where it drops something, so the paths of all other cuts stay valid. `compact` closes the holes.

import { type Conditions, DEFAULT_CONDITIONS } from '../../analysis/results/conditions.ts';
import { unique } from '../../common/collections.ts';
import type { Definition } from '../../orchestrator/definition/definition.ts';
import { isMapping } from '../../orchestrator/definition/location.ts';
import { verbOf } from '../../orchestrator/definition/steps/index.ts';

/** A trial is a definition, and the conditions under which it runs. */
export type Trial = Definition & { conditions: Conditions };

type Path = (string | number)[];

/** A cut gives the entries at these keys of one list or mapping a smaller value, or else drops them. */
export interface Cut {
  within: Path;
  keys: Path;
  value?: unknown;
}

/** No cut touches these, since they say what is judged. A shorter `timeout` would make a failure of its own. */
const FIXED = 'title about note defaults rule name expect timeout give-up seed flags transport'.split(' ');

/** Without one of these a fault could be wider, or a step longer, so they are never dropped. */
const NARROWING = 'letters addresses family match share count names concurrency rate pause'.split(' ');

const TIMES = ['wait', 'seconds', 'down', 'over'];
const FAULTY_CONDITIONS = ['clock', 'tcp', 'delay'] as const;

/** A longer list loses several items at a time. */
const MOST_CUTS_OF_A_LIST = 13;

export function applyCuts(trial: Trial, cuts: Cut[]): Trial {
  const cut = structuredClone(trial);
  // Of two values for one key, the first is the smaller and has to win.
  for (const { within, keys, value } of cuts.toReversed()) {
    const parent = within.reduce((node, key) => Object(node[key]), Object(cut));
    for (const key of keys) if (parent[key] !== undefined) parent[key] = value;
  }
  return cut;
}

function withoutHoles(value: unknown): unknown {
  if (Array.isArray(value)) return value.filter((item) => item !== undefined).map(withoutHoles);
  if (!isMapping(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutHoles(item)]));
}

const isEmpty = (value: unknown) => typeof value === 'object' && Object.keys(Object(value)).length === 0;

export function compact(trial: Trial): Trial {
  const entries = Object.entries(withoutHoles(trial) as Trial);
  return Object.fromEntries(entries.filter(([, value]) => !isEmpty(value))) as Trial;
}

const stepsOf = (trial: Trial) =>
  (['before', 'steps'] as const).flatMap((list) =>
    (trial[list] ?? []).flatMap((step, index) => (step ? { step, list, index } : [])),
  );

const faultyConditions = ({ conditions }: Trial) =>
  FAULTY_CONDITIONS.filter((name) => conditions[name] !== DEFAULT_CONDITIONS[name]);

const breaksZone = (zones: unknown) => /"(bogus|wrong)"/.test(JSON.stringify(zones ?? {}));

/** Gives the steps that may be cut. The end of a fault is none, since a resolver could rightly fail without it. */
function openSteps(trial: Trial) {
  const faults = new Set<string>([...faultyConditions(trial), ...(breaksZone(trial.zones) ? ['zone'] : [])]);
  return stepsOf(trial).filter(({ step }) => {
    const verb: string = verbOf(step) ?? '';
    const value = Object(step)[verb];
    if (verb === 'thaw') return !faults.has('freeze');
    if (verb === 'zone' && !breaksZone(value)) return !faults.has(verb);
    if (value === 'clear' || value === 'correct') return !faults.delete(verb);
    faults.add(verb);
    return true;
  });
}

/** Gives a cut for each step, zone, setting and faulty condition. Named steps stay, since they are judged. */
export function dropParts(trial: Trial): Cut[] {
  const { conditions, before, steps, zones = {}, ...settings } = trial;
  const ofSteps = openSteps(trial).flatMap(({ step, list, index }) =>
    step.name ? [] : { within: [list], keys: [index] },
  );
  const drop = (within: Path, entries: object) =>
    Object.entries(entries).flatMap(([key, value]) => (value === undefined ? [] : { within, keys: [key] }));
  return [
    ...drop([], settings).filter(({ keys }) => !FIXED.includes(keys[0] ?? '')),
    ...drop(['zones'], zones),
    ...faultyConditions(trial).map((name) => ({
      within: ['conditions'],
      keys: [name],
      value: DEFAULT_CONDITIONS[name],
    })),
    ...ofSteps,
  ];
}

/** Gives smaller values for a count or a time, the smallest first. A time is in whole days, hours or minutes if it can be. */
function smallerValues(value: number, isTime: boolean): number[] {
  const round = (share: number) => {
    const unit = (isTime && [86_400, 3600, 60].find((one) => share >= one)) || 1;
    return Math.floor(share / unit) * unit;
  };
  return unique([1, value / 16, value / 4, value / 2].map(round)).filter((one) => one >= 1 && one < value);
}

function trimList(list: unknown[], within: Path): Cut[] {
  const left = [...list.keys()].filter((index) => list[index] !== undefined);
  const size = Math.ceil(left.length / MOST_CUTS_OF_A_LIST);
  const starts = left.length > 1 ? [...left.keys()].filter((at) => at % size === 0) : [];
  return starts.map((at) => ({ within, keys: left.slice(at, at + size) }));
}

function trimMapping(mapping: object, within: Path): Cut[] {
  return Object.entries(mapping).flatMap(([key, value]): Cut[] => {
    if (value === undefined || FIXED.includes(key)) return [];
    const isSize = typeof value === 'number' && (key === 'count' || TIMES.includes(key));
    const smaller = isSize ? smallerValues(value, key !== 'count') : [];
    return [
      ...(NARROWING.includes(key) ? [] : [{ within, keys: [key] }]),
      ...smaller.map((one) => ({ within, keys: [key], value: one })),
      ...trimValue(value, [...within, key]),
    ];
  });
}

const trimValue = (value: unknown, path: Path): Cut[] =>
  Array.isArray(value) ? trimList(value, path) : isMapping(value) ? trimMapping(value, path) : [];

/**
 * Gives the cuts inside steps, zones and settings: of a key, of an item such as a letter, and of a count or a time.
 * It knows no kind of step, so many of its cuts give a file with a mistake. The step named `whole` is left alone.
 */
export function trimParts(trial: Trial, whole?: string): Cut[] {
  const { conditions, before, steps, zones = {}, ...settings } = trial;
  const open = openSteps(trial).filter(({ step }) => !whole || step.name !== whole);
  return [
    ...Object.entries(settings).flatMap(([key, value]) =>
      FIXED.includes(key) ? [] : trimValue(value, [key]),
    ),
    ...Object.entries(zones).flatMap(([origin, zone]) => trimValue(zone, ['zones', origin])),
    ...open.flatMap(({ step, list, index }) => trimMapping(step, [list, index])),
  ];
}
