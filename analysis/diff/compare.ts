import { groupBy, groupsOf, type Some } from '../../common/collections.ts';
import { latestFirst } from '../results/cell.ts';
import { CONDITION_NAMES } from '../results/conditions.ts';
import { SETTINGS } from '../results/places.ts';
import type { Run } from '../results/row.ts';
import { groupRepeats } from '../tables/pool.ts';

/** The repeats of one combination on each side. */
export interface Sides {
  before: Some<Run>;
  after: Some<Run>;
}

export interface Comparison<Match = Sides> {
  matches: Match[];
  onlyBefore: Run[];
  onlyAfter: Run[];
}

/** The ids under which a run is matched. The two members of a pair get the same ones. */
export type Naming = (run: Run) => Record<'scheme' | 'server' | 'resolver', string> & { case?: string };

export const settingsOf = ({ row }: Run): string[] => Object.values(SETTINGS).map((say) => say(row));

const latestOf = (runs: Some<Run>) => runs.map(({ cell }) => cell).sort(latestFirst)[0] ?? runs[0].cell;

/** Where several builds or definitions share an id, only the newest counts. */
function newestOf(runs: Run[]): Some<Run>[] {
  const newestFirst = groupRepeats(runs).sort((a, b) => latestFirst(latestOf(a), latestOf(b)));
  return groupsOf(newestFirst, ([run]) => settingsOf(run)).map(([newest]) => newest);
}

/** Waits, root zones and back ends may differ between the sides, unless a side has several to choose from. */
export function compareRuns(before: Run[], after: Run[], nameBefore: Naming, nameAfter: Naming): Comparison {
  const keyed = (runs: Run[], name: Naming) =>
    groupBy(runs, (run) => {
      const { row } = run;
      const ids = name(run);
      return JSON.stringify([
        row.experiment,
        [ids.case || '', row.variant || ''],
        [ids.scheme, ids.server, ids.resolver],
        CONDITION_NAMES.map((key) => row[key]),
      ]);
    });
  const later = keyed(after, nameAfter);
  const matches = [...keyed(before, nameBefore)].flatMap(([key, runs]) => {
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
