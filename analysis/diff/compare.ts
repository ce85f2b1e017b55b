import { groupBy, type Some, uniqueBy } from '../../common/collections.ts';
import { latestFirst } from '../results/cell.ts';
import { CONDITION_NAMES } from '../results/conditions.ts';
import { SETTINGS } from '../results/places.ts';
import type { Run } from '../results/row.ts';
import { groupRepeats } from '../tables/pool.ts';

/** Each side has the repeats of one combination. */
export interface Sides {
  before: Some<Run>;
  after: Some<Run>;
}

export interface Comparison<Match = Sides> {
  matches: Match[];
  onlyBefore: Run[];
  onlyAfter: Run[];
}

export const AXES = ['resolver', 'server', 'scheme', 'case'] as const;
export type Axis = (typeof AXES)[number];

export const settingsOf = ({ row }: Run): string[] => Object.values(SETTINGS).map((say) => say(row));

const latestOf = (runs: Some<Run>) => runs.map(({ cell }) => cell).sort(latestFirst)[0] ?? runs[0].cell;

/** Where several builds or definitions share an id, only the newest counts. */
function newestOf(runs: Run[]): Some<Run>[] {
  const newestFirst = groupRepeats(runs).sort((a, b) => latestFirst(latestOf(a), latestOf(b)));
  return uniqueBy(newestFirst, ([run]) => settingsOf(run));
}

/**
 * Matches runs by their ids, but for those on the `paired` axis. Waits, root zones and back ends may differ
 * between the sides, unless a side has several to choose from.
 */
export function compareRuns(before: Run[], after: Run[], paired?: Axis): Comparison {
  const fields = ['experiment', 'variant', ...AXES, ...CONDITION_NAMES].filter((field) => field !== paired);
  const keyOf = ({ row }: Run) => JSON.stringify(fields.map((field) => row[field] ?? ''));
  const later = groupBy(after, keyOf);
  const matches = [...groupBy(before, keyOf)].flatMap(([key, runs]) => {
    const [olds, news] = [newestOf(runs), newestOf(later.get(key) ?? [])];
    return olds.flatMap((old) => {
      const alike = ([run]: Some<Run>) => settingsOf(run).join() === settingsOf(old[0]).join();
      const partner = olds.length === 1 && news.length === 1 ? news[0] : news.find(alike);
      return partner ? [{ before: old, after: partner }] : [];
    });
  });
  const unmatched = (runs: Run[], side: 'before' | 'after') => {
    const matched = new Set(matches.flatMap((match) => match[side]));
    return runs.filter((run) => !matched.has(run));
  };
  return { matches, onlyBefore: unmatched(before, 'before'), onlyAfter: unmatched(after, 'after') };
}
