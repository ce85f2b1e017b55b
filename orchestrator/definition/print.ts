import { Document, isMap, isSeq, stringify, visit } from 'yaml';
import { spellSpan } from '../../analysis/trace/lab-time.ts';
import type { Definition } from './definition.ts';
import { isMapping } from './location.ts';
import { PROBE, type Question } from './steps/ask.ts';
import type { Step } from './steps/index.ts';

const spellDay = (time: number) => new Date(time * 1000).toISOString().replace(/(T00:00:00)?\.000Z/, '');

const spellTime = (seconds: number) =>
  seconds > 0 && Number.isInteger(seconds) ? spellSpan(seconds) : `${Number((seconds * 1000).toFixed(3))}ms`;

const spellQuestion = ({ name, type, flags = [] }: Question) =>
  [name === PROBE ? 'probe' : name, type, ...flags.map((flag) => `+${flag}`)].filter(Boolean).join(' ');

/** A list or a mapping of about this many characters stands on one line. */
const MOST_ON_A_LINE = 100;

const TIME_KEYS = new Set('wait every down settle pause timeout spread within delay over give-up'.split(' '));

/** Turns a value back into what a file says. Most values need no change. */
function spellValue(value: unknown, key = ''): unknown {
  if (typeof value === 'number')
    return TIME_KEYS.has(key) ? spellTime(value) : key === 'loss' ? `${value}%` : value;
  if (Array.isArray(value))
    return value.map(key === 'ask' || key === 'remove' ? spellQuestion : (item) => spellValue(item));
  if (!isMapping(value)) return value;
  if (key === 'mix' || key === 'population')
    return Object.fromEntries(Object.entries(value).map(([name, share]) => [name, `${share}%`]));
  if (key === 'advance')
    return 'date' in value ? spellDay(Number(value.date)) : spellSpan(Number(value.seconds));
  if (value.min !== undefined && value.min === value.max) return value.min;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, spellValue(item, name)]));
}

/** Gives a step on one line, without its name and its expectations. */
export function printStep({ name, expect, ...step }: Step): string {
  const text = stringify(spellValue(step), { collectionStyle: 'flow', aliasDuplicateObjects: false });
  return text.replace(/\s+/g, ' ').replace(/^\{ | \} $/g, '');
}

/** Gives an experiment file that reads back as this definition. `study` holds the keys of a study file to add. */
export function printDefinition(definition: Definition, study: object = {}): string {
  const { title, about, start, root, population, before, steps, ...rest } = definition;
  const spelt = { start: start && spellDay(start), root: spellValue(root), before: spellValue(before) };
  const file = {
    title,
    about,
    ...study,
    ...rest,
    population: spellValue(population, 'population'),
    ...spelt,
    steps: spellValue(steps),
  };
  const document = new Document(file, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(key, node) {
      const text = JSON.stringify(node);
      const isListOfSteps = isSeq(node) && node.items.some(isMap);
      const isStepOfOneKey = typeof key === 'number' && node.items.length === 1;
      const fits = text.length <= MOST_ON_A_LINE && !text.includes('\\n');
      node.flow = fits && key !== null && !isListOfSteps && !isStepOfOneKey;
    },
  });
  return document.toString({ lineWidth: 0 });
}
