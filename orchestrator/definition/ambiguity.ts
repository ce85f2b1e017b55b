// A file can be well formed and still say something other than its author meant.

import { resolve } from 'node:path';
import { isFile } from '../../common/files.ts';
import { isMapping, type Location } from './location.ts';
import { readType } from './values.ts';

/** A bare number is seconds. In these ranges, the author more likely meant this unit. */
const LIKELY_UNITS: Record<string, { from: number; to: number; unit: string }> = {
  within: { from: 20, to: Infinity, unit: 'ms' },
  timeout: { from: 50, to: Infinity, unit: 'ms' },
  pause: { from: 50, to: Infinity, unit: 'ms' },
  advance: { from: 1, to: 1000, unit: 'd' },
  over: { from: 1, to: 48, unit: 'h' },
  down: { from: 1, to: 1000, unit: 'd' },
  every: { from: 1, to: 48, unit: 'h' },
};

function checkTime(key: string, given: string, location: Location): void {
  const [, year, month, day] = /^(20\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])$/.exec(given) ?? [];
  const likely = Object.hasOwn(LIKELY_UNITS, key) && /^\d+$/.test(given) ? LIKELY_UNITS[key] : undefined;
  if (key === 'advance' && year)
    location.addError(
      `"${given}" could mean a date or a number of seconds. Write ${year}-${month}-${day} or ${given}s.`,
    );
  else if (likely && Number(given) >= likely.from && Number(given) <= likely.to)
    location.addWarning(
      `"${key}: ${given}" means ${given} seconds. Write ${given}s to confirm that, or give another unit, as in ${given}${likely.unit}.`,
    );
}

/** A final dot says that a word is a domain name. */
function checkName(given: unknown, location: Location): void {
  const [name = '', next = ''] = typeof given === 'string' ? given.trim().split(/\s+/) : [];
  if (name.endsWith('.') || /^probe$/i.test(name)) return;
  // Before a type, a word such as the TLD `mx` can only be a name.
  if (readType(name) && !readType(next) && !/^in$/i.test(next))
    location.addError(
      `"${name}" could mean a record type or a domain name. A type follows its name, as in "example. ${name}". For the name, write "${name}."`,
    );
  else if (isFile(resolve(location.source.baseDir, name)))
    location.addError(
      `"${name}" could mean the file of that name or a domain name. Only names belong here. For the name, write "${name}."`,
    );
}

/** Refuses the words of a step or a root change that have two readings, and warns of unlikely bare numbers. */
export function checkAmbiguities(given: unknown, location: Location): void {
  for (const [key, value] of isMapping(given) ? Object.entries(given) : []) {
    const at = location.at(key);
    if (['ask', 'remove', 'match'].includes(key))
      for (const [index, item] of [value].flat().entries()) checkName(item, at.at(index));
    else if (typeof value === 'string') checkTime(key, value.trim(), at);
    else checkAmbiguities(value, at);
  }
}
