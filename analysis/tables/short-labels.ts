import { groupsOf, type Some, unique } from '../../common/collections.ts';
import type { Place, Point } from '../results/row.ts';

export type Axis = keyof Place;

const isPlain = ({ place, family, version }: Point) => place.resolver === `${family}-${version}`;
const series = ({ version }: Point) => version.split('.').slice(0, 2).join('.');

/** A range names only versions that follow each other among those that ran. */
function labelFamily(members: Some<Point>, all: Point[]): string {
  const [first] = members;
  if (members.length === 1) return first.place.resolver;
  const family = all.filter((point) => isPlain(point) && point.family === first.family);
  const short = unique(family.map(series)).length === family.length;
  const versions = members.map((point) => (short ? series(point) : point.version));
  const start = family.findIndex(({ version }) => version === first.version);
  const unbroken = members.every(({ version }, offset) => family[start + offset]?.version === version);
  const range = unbroken && members.length > 2;
  return `${first.family} ${range ? `${versions[0]} to ${versions.at(-1)}` : versions.join(', ')}`;
}

/** A group's name stands only for all of its set-ups that ran. */
function labelGroup(members: Some<Point>, all: Point[]): string {
  const [{ group }] = members;
  const whole = members.length > 1 && members.length === all.filter((point) => point.group === group).length;
  if (!whole) return members.map(({ place }) => place.server).join(', ');
  const marks = Object.entries({ standIn: 'stand-in', simulated: 'simulated' }).flatMap(([field, word]) => {
    const marked = members.filter(({ row }) => row[field]).length;
    return marked === 0 ? [] : [marked === members.length ? word : `partly ${word}`];
  });
  return `group ${group}${marks.length > 0 ? ` (${marks.join(', ')})` : ''}`;
}

function labelCase(members: Some<Point>): string {
  const [{ row, place }] = members;
  if (!row.variant) return place.case;
  return `${row.case ? `${row.case}: ` : ''}${members.map(({ row }) => row.variant).join(', ')}`;
}

/** Names some of an axis's values. Both lists hold one point for each value, in the table's order. */
export function shortLabel(axis: Axis, members: Point[], all: Point[]): string {
  if (axis === 'resolver') {
    if (members.length === all.length && unique(all.map(({ family }) => family)).length > 2)
      return `all ${all.length} resolvers`;
    return groupsOf(members, (point) => (isPlain(point) ? [point.family] : point.place.resolver))
      .map((family) => labelFamily(family, all))
      .join('; ');
  }
  if (axis === 'server') {
    return groupsOf(members, ({ group, place }) => (group ? [group] : place.server))
      .map((group) => labelGroup(group, all))
      .join(', ');
  }
  if (axis === 'case')
    return groupsOf(members, ({ row }) => [row.case])
      .map(labelCase)
      .join('; ');
  return members.map(({ place }) => place[axis]).join(', ');
}
