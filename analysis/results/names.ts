import picomatch from 'picomatch';
import { InputError } from '../../common/input-error.ts';

// How a word on the command line or in a study file chooses things, both to run and to report on.

const MAX_PATTERN = 100;
const MAX_STARS = 5;

export const isGlob = (pattern: string): boolean => /[*?[{]/.test(pattern);

/** Splits at commas, but not inside a glob's braces. */
export const splitList = (text: string): string[] =>
  (text.match(/(?:\{[^{}]*\}|[^,])+/g) ?? []).map((item) => item.trim()).filter(Boolean);

/** Tests a name against an id or a glob, in any letter case. */
export function matcher(pattern: string): (name: string) => boolean {
  const wanted = pattern.trim().toLowerCase();
  if (wanted.length > MAX_PATTERN || wanted.split('*').length > MAX_STARS + 1) {
    throw new InputError(`A name or glob has at most ${MAX_PATTERN} characters and ${MAX_STARS} stars.`);
  }
  const test = isGlob(wanted) ? picomatch(wanted, { noextglob: true, nonegate: true }) : undefined;
  return (name) => name.toLowerCase() === wanted || (test?.(name.toLowerCase()) ?? false);
}

/**
 * Tests a build by its id or its family. A packaged one, such as `bind-9.18.49`, also goes by its release
 * (`bind-9.18`), and a defined one, such as `bind-9.18.49+mine`, by its name.
 */
export function buildMatcher(pattern: string): (id: string, family: string) => boolean {
  const matches = matcher(pattern);
  const release = `${pattern.trim().toLowerCase()}.`;
  return (id, family) => {
    const [, name] = id.split('+');
    return matches(id) || matches(family) || (name ? matches(name) : id.toLowerCase().startsWith(release));
  };
}

/** Tests a set-up or system. A set-up also goes by its letter, and `X3 (conf)` by `X3`. */
export function serverMatcher(pattern: string): (id: string, letter?: string) => boolean {
  const matches = matcher(pattern);
  const word = pattern.trim().toLowerCase();
  return (id, letter) => letter === word || [id, id.replace(/ \(conf\)$/, '')].some(matches);
}
