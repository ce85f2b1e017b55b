// Several keys of an experiment file share these schemas. Every scalar arrives as text.

import { z } from 'zod';
import { typeName, typeNumber } from '../../analysis/capture/types.ts';
import { absolute } from '../../common/dns-names.ts';
import { LETTERS } from '../../zones/addresses.ts';
import { fromText, integer, seconds, word } from '../../zones/from-text.ts';

export const text = z
  .union([z.string(), z.number()], { error: 'expected a single value' })
  .transform((value) => String(value).trim())
  .refine((value) => value !== '', 'must not be empty');

/** A label is a title or a step's name, which tables and terminals show. */
export const label = (most: number) =>
  text
    .transform((value) => value.replace(/\s+/g, ' '))
    .refine((value) => value.length <= most, `is longer than ${most} characters`)
    .refine((value) => !/[\p{Cc}\u202a-\u202e\u2066-\u2069]/u.test(value), 'holds a control character');

/** Reads a list of single words, which may also stand on one line with commas or spaces between them. */
export const wordsOf = <T extends z.ZodType>(item: T, least = 1) =>
  z
    .preprocess(
      (value) => (typeof value === 'string' ? value.split(/[\s,]+/).filter(Boolean) : [value].flat()),
      z.array(item).min(least, 'the list is empty'),
    )
    .meta({ bare: 'words' });

export const letters = wordsOf(word(LETTERS));

export const ipFamily = fromText(
  (given) => Number(given.replace(/^(ip)?v/i, '')),
  z.literal([4, 6], 'expected 4 or 6'),
);

/** Reads a time such as `250ms`, `5s` or `2m` as seconds. A bare number is seconds. */
export function duration(most: number, least = 0) {
  const error = `expected a time from ${least} to ${most} seconds, such as 5s or 250ms`;
  return seconds(z.number(error).min(least, error).max(most, error));
}

const SHARE = 'expected a share from 0% to 100%, with its percent sign';

/** Reads a share such as `12.5%` as that number. */
export const percentage = text
  .transform((given) => Number(/^(\d{1,3}(?:\.\d{1,2})?) ?%$/.exec(given)?.[1] ?? (given === '0' ? 0 : NaN)))
  .pipe(z.number(SHARE).max(100, SHARE));

const SPAN = 'expected whole seconds of lab time, written like 90s, 12h or 40d';

/** Reads a stretch of lab time as seconds. */
export const labSpan = seconds(z.int(SPAN).min(1, SPAN));

const DATE = 'expected a date from 2000 to 2069, such as 2026-10-11 or 2026-10-11T16:00';

/** Reads a day's midnight or a time of day, both in UTC, as seconds since 1970. */
export const labDate = text
  .transform((given) =>
    given.replace(
      /^([\d-]{10})(?:[T ]([\d:]{5,8})Z?)?$/,
      (_, day, time = '00:00') => `${day}T${time.length === 5 ? `${time}:00` : time}Z`,
    ),
  )
  .pipe(z.iso.datetime(DATE))
  .refine((given) => given >= '2000' && given < '2070', DATE)
  .transform((given) => Date.parse(given) / 1000);

const whole = integer(0, 1_000_000_000);

export const range = z
  .union(
    [whole, z.strictObject({ min: whole.optional(), max: whole.optional() })],
    'expected a whole number, or { min, max }',
  )
  .transform((value) => (typeof value === 'number' ? { min: value, max: value } : value))
  .refine(({ min, max }) => min !== undefined || max !== undefined, 'give min, max or both')
  .refine(({ min = 0, max = Infinity }) => min <= max, 'min is above max');

/** Gives a domain name as zones and captures spell it, or nothing if the text is none. */
export function readName(given: string): string | undefined {
  if (given === '.') return given;
  const labels = absolute(given).slice(0, -1).split('.').map(toAscii);
  const name = `${labels.join('.')}.`;
  return name.length < 255 && labels.every((one) => /^[\w*/-]{1,63}$/.test(one)) ? name : undefined;
}

function toAscii(part: string): string {
  const url = `http://${part}.x`;
  return /^[ -~]*$/.test(part) || /[ -,./:-@]/.test(part) || !URL.canParse(url)
    ? part
    : new URL(url).hostname.slice(0, -2);
}

/** Gives a record type as captures spell it, or nothing if the text is none. */
export function readType(given: string): string | undefined {
  const number = /^([a-z][a-z0-9-]{0,11})$/i.test(given) ? typeNumber(given.toUpperCase()) : NaN;
  return Number.isInteger(number) && number > 0 && number < 65_536 ? typeName(number) : undefined;
}

/** Reads `NAME` or `NAME TYPE`. As in a zone file, `IN` may stand between them. */
export const nameAndType = text.transform((value, context) => {
  const [first = '', second, ...rest] = value
    .split(/\s+/)
    .filter((one, at) => at !== 1 || !/^in$/i.test(one));
  const [name, type] = [readName(first), second && readType(second)];
  const quoted = (one: string) => JSON.stringify(one.slice(0, 80));
  const message =
    (rest.length > 0 && 'expected a name and a type, such as "example. A"') ||
    (!name && `${quoted(first)} is no domain name`) ||
    (second && !type && `${quoted(second)} is no record type. One without a name is written like TYPE65280`);
  if (message) context.addIssue({ code: 'custom', message });
  return { name: name ?? '', type };
});

/** The names of keys, cases and hosts go into paths and commands. */
export const NAME = /^[a-z0-9][a-z0-9._-]{0,63}$/i;
export const NAME_RULE = 'a name has up to 64 letters, digits, ".", "_" and "-"';

/** This skips a refinement that would only repeat another mistake, such as a key with a typing error. */
export const hasNoIssues = ({ issues }: z.core.ParsePayload): boolean => issues.length === 0;
