import { isGlob, matcher, serverMatcher } from '../../analysis/results/names.ts';
import { InputError } from '../../common/input-error.ts';
import type { Catalogue } from './catalogue.ts';
import type { Setup, System } from './setups.ts';
import { GROUP_MEMBERS } from './surveyed.ts';

export function noMatch(kind: string, pattern: string, choices: string[]): InputError {
  const problem = isGlob(pattern) ? `No ${kind} matches` : `Unknown ${kind}`;
  return new InputError(`${problem} ${JSON.stringify(pattern)}. Choose from ${choices.join(', ')}.`);
}

/** Gives the items that one id, glob or `all` stands for. */
export function selectByPattern<T extends { id: string }>(items: T[], pattern: string, kind: string): T[] {
  const matches = matcher(pattern);
  const found = items.filter(({ id }) => pattern.toLowerCase() === 'all' || matches(id));
  if (found.length > 0) return found;
  throw noMatch(kind, pattern, [...items.map(({ id }) => id), 'all']);
}

/** Gives the name that a set-up or system has in results and on the screen. */
export const publicId = ({ id, alias }: { id: string; alias?: string }): string => alias ?? id;

/** Gives the set-ups and systems that one `--server` value stands for. */
export function selectServers({ setups, systems }: Catalogue, pattern: string): (Setup | System)[] {
  const word = pattern.trim().toLowerCase();
  if (word === 'groups') return GROUP_MEMBERS.flatMap((id) => setups.filter((setup) => setup.id === id));
  const matches = serverMatcher(word);
  const named = ({ id, alias = id, letter, whatIf }: Setup) =>
    word === 'all' ? !whatIf : matches(id, letter) || matches(alias);
  const found = setups.filter(named);
  // Its place among the others would hint at a confidential set-up's letter.
  const [open, secret] = [found.filter(({ alias }) => !alias), found.filter(({ alias }) => alias)];
  const servers = [...systems.filter(({ id }) => matches(id)), ...open, ...secret];
  if (servers.length > 0) return servers;
  throw noMatch('server', pattern, [...[...systems, ...setups].map(publicId), 'a letter', 'groups', 'all']);
}
