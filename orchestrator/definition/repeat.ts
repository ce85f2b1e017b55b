import { z } from 'zod';
import { integer } from '../../zones/from-text.ts';
import { LIMITS } from './limits.ts';
import { isMapping, type Location } from './location.ts';

export const stepList = z.array(z.unknown(), 'expected a list of steps, each after a "- "');

export const repeatSchema = z.strictObject({
  repeat: integer(1, LIMITS.steps).describe('Plays these steps this many times'),
  steps: stepList.min(1, 'the list is empty'),
});

/** This is a step as the file has it, with its variables filled in. */
export interface GivenStep {
  given: unknown;
  location: Location;
  /** The rounds of a `repeat` count from 1. */
  round?: number;
}

const isRepeat = (given: unknown) => isMapping(given) && 'repeat' in given && 'steps' in given;

/** A list, as an alias or a variable may bring, stands for its steps. */
const flatten = (given: unknown, location: Location): GivenStep[] =>
  Array.isArray(given)
    ? given.flatMap((one, index) => flatten(one, location.at(index)))
    : [{ given, location }];

function unroll({ given, location }: GivenStep): GivenStep[] {
  const { repeat = 0, steps = [] } = location.parse(repeatSchema, given) ?? {};
  const once = flatten(steps, location.at('steps')).slice(0, LIMITS.steps + 1);
  const inner = once.find((step) => isRepeat(step.given));
  if (inner) return inner.location.addError('A "repeat" cannot stand inside another.') ?? [];
  return Array.from({ length: repeat }, (_, index) =>
    once.map((step) => ({ ...step, round: index + 1 })),
  ).flat();
}

/** Gives the steps that one item of a list of steps stands for. It stops once they are past the limit. */
export function expandSteps(given: unknown, location: Location): GivenStep[] {
  const steps: GivenStep[] = [];
  for (const step of flatten(given, location)) {
    if (steps.length > LIMITS.steps) break;
    steps.push(...(isRepeat(step.given) ? unroll(step) : [step]));
  }
  return steps;
}
