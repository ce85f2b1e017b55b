import picomatch from 'picomatch';
import { InputError } from '../../analysis/input-error.ts';
import type { Catalogue } from './catalogue.ts';
import type { Setup, System } from './setups.ts';
import { GROUP_MEMBERS } from './surveyed.ts';

const MAX_PATTERN = 100;
const MAX_STARS = 5;

const isGlob = (pattern: string) => /[*?[{]/.test(pattern);

export function matcher(pattern: string): (name: string) => boolean {
  const wanted = pattern.trim().toLowerCase();
  if (wanted.length > MAX_PATTERN || wanted.split('*').length > MAX_STARS + 1) {
    throw new InputError(`A name or glob has at most ${MAX_PATTERN} characters and ${MAX_STARS} stars.`);
  }
  const test = isGlob(wanted) ? picomatch(wanted, { noextglob: true, nonegate: true }) : undefined;
  return (name) => name.toLowerCase() === wanted || (test?.(name.toLowerCase()) ?? false);
}

export function noMatch(kind: string, pattern: string, choices: string[]): InputError {
  const problem = isGlob(pattern) ? `No ${kind} matches` : `Unknown ${kind}`;
  return new InputError(`${problem} ${JSON.stringify(pattern)}. Choose from ${choices.join(', ')}.`);
}

/** The items that one id, glob or `all` stands for. */
export function selectByPattern<T extends { id: string }>(items: T[], pattern: string, kind: string): T[] {
  const matches = matcher(pattern);
  const found = items.filter(({ id }) => pattern.toLowerCase() === 'all' || matches(id));
  if (found.length > 0) return found;
  throw noMatch(kind, pattern, [...items.map(({ id }) => id), 'all']);
}

/** The name that a set-up or system has in results and on the screen. */
export const publicId = ({ id, alias }: { id: string; alias?: string }): string => alias ?? id;

/** The set-ups and systems that one `--server` value stands for. */
export function selectServers({ setups, systems }: Catalogue, pattern: string): (Setup | System)[] {
  const word = pattern.trim().toLowerCase();
  if (word === 'groups') return GROUP_MEMBERS.flatMap((id) => setups.filter((setup) => setup.id === id));
  const matches = matcher(word);
  const named = ({ id, alias = '', letter, whatIf }: Setup) =>
    word === 'all' ? !whatIf : letter === word || [id, alias, alias.replace(' (conf)', '')].some(matches);
  const found = setups.filter(named);
  // Its place among the others would hint at a confidential set-up's letter.
  const [open, secret] = [found.filter(({ alias }) => !alias), found.filter(({ alias }) => alias)];
  const servers = [...systems.filter(({ id }) => matches(id)), ...open, ...secret];
  if (servers.length > 0) return servers;
  throw noMatch('server', pattern, [...[...systems, ...setups].map(publicId), 'a letter', 'groups', 'all']);
}
