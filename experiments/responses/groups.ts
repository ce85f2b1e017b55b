import { groupsOf, type Some, unique } from '../../common/collections.ts';
import { figuresOf, type ServerAnswers } from './answers.ts';

export interface Group {
  name: string;
  members: Some<ServerAnswers>;
}

/** Roman numerals up to VIII are in order when sorted as text. */
const studyNumerals = (members: ServerAnswers[]) =>
  unique(members.flatMap(({ server }) => server.group ?? [])).sort();

/**
 * Puts servers whose figures are all equal in one group. Only its name comes from the study: the numerals that
 * its members had there. A group of the study that falls apart here becomes `III-1` and `III-2`.
 */
export function findGroups(servers: ServerAnswers[]): Group[] {
  const found = groupsOf(servers, ({ answers }) => answers.map(figuresOf)).map((members) => ({
    name: studyNumerals(members).join('+') || 'new',
    members,
  }));
  const isNew = ({ name }: Group) => Number(name === 'new');
  const first = ({ name }: Group) => name.split('+')[0] ?? '';
  found.sort((a, b) => isNew(a) - isNew(b) || first(a).localeCompare(first(b), 'en'));
  return found.map((group) => {
    const sameName = found.filter(({ name }) => name === group.name);
    if (sameName.length === 1 && !isNew(group)) return group;
    return { ...group, name: `${group.name}-${sameName.indexOf(group) + 1}` };
  });
}
