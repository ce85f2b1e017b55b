import { unknownKey } from '../study/problems.ts';
import { checkAmbiguities } from './ambiguity.ts';
import { isMapping, type Location } from './location.ts';
import type { GivenStep } from './repeat.ts';
import { STEP_SCHEMAS, type Step, VERBS, type Verb, verbOf } from './steps/index.ts';

const KNOWN_KEYS = Object.values(STEP_SCHEMAS).flatMap(({ shape }) => Object.keys(shape));

function findVerb(given: unknown, location: Location): Verb | undefined {
  if (!isMapping(given)) return location.addError('A step is written like "- wait: 5s".');
  const keys = Object.keys(given);
  if (keys.includes('repeat') || keys.includes('steps'))
    return location.addError('"repeat" and "steps" go together, as in { repeat: 3, steps: [...] }.');
  const verb = verbOf(given);
  const second = VERBS.find((other) => verb && other in given && !(other in STEP_SCHEMAS[verb].shape));
  if (second)
    return location.at(second).addError(`A step has one verb, and this one has "${verb}" and "${second}".`);
  if (verb) return verb;
  const unknown = keys.find((key) => !KNOWN_KEYS.includes(key));
  if (unknown !== undefined) return location.at(unknown).addError(unknownKey(unknown, VERBS));
  return location.addError(`This step has no verb. Choose from ${VERBS.join(', ')}.`);
}

/** Tells whether `readStep` has made up this name. */
export const isDefaultName = (name: string): boolean => /^(step|before)-[\d. ]+$/.test(name);

/** Reads one step. A step that has expectations and no name is named by its position. */
export function readStep({ given, location, round }: GivenStep): Step | undefined {
  const verb = findVerb(given, location);
  const step = verb && location.parse(STEP_SCHEMAS[verb], given);
  if (!step) return undefined;
  checkAmbiguities(given, location);
  const number = location.path.flatMap((key) => (typeof key === 'number' ? key + 1 : [])).join('.');
  const name = step.name ?? (step.expect && `${location.path[0] === 'before' ? 'before' : 'step'}-${number}`);
  return name ? { ...step, name: round ? `${name} ${round}` : name } : step;
}
