import { compareNaturally, unique } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import type { CellRecord } from './cell.ts';
import { CONDITION_NAMES } from './conditions.ts';
import { buildMatcher, matcher, serverMatcher, splitList } from './names.ts';
import type { Results, Run } from './row.ts';

export const FILTERS = ['scheme', 'server', 'resolver', 'case', ...CONDITION_NAMES] as const;
type Filter = (typeof FILTERS)[number];

/** Comma lists of ids, globs or `all`. */
export type Filters = Partial<Record<Filter, string>>;

/** Results that do not record a set-up's letter show it in the id, as in `k-knot`. */
const letterOf = ({ server }: CellRecord) =>
  server.kind === 'setup' ? (server.setups[0]?.letter ?? /^([a-m])-/.exec(server.id)?.[1]) : undefined;

/** Tests whether a pattern names a run's scheme, server, resolver or value of a condition. */
export function runMatcher(filter: Filter, pattern: string): (run: Run) => boolean {
  const [isBuild, isServer, isName] = [buildMatcher(pattern), serverMatcher(pattern), matcher(pattern)];
  if (filter === 'resolver') return ({ row, family }) => isBuild(row.resolver, family);
  if (filter === 'server') return ({ row, cell }) => isServer(row.server, letterOf(cell));
  return ({ row }) => row[filter] !== undefined && isName(String(row[filter]));
}

function match(runs: Run[], filter: Filter, pattern: string): Run[] {
  const wanted = pattern.toLowerCase();
  if (wanted === 'all') return runs;
  if (filter === 'server' && wanted === 'groups' && runs.some(({ group }) => group)) {
    const servers = new Map(runs.toReversed().map(({ group, row }) => [group, row.server]));
    return runs.filter(({ group, row }) => group && servers.get(group) === row.server);
  }
  const found = runs.filter(runMatcher(filter, pattern));
  if (found.length > 0) return found;
  const values = runs.map(({ row }) => row[filter]).filter((value) => value !== undefined);
  if (values.length === 0 && filter === 'case') throw new InputError('--case: these results have no cases.');
  const choices = unique(values.map(String)).sort(compareNaturally);
  throw new InputError(`No results for --${filter} "${pattern}". Choose from ${choices.join(', ')}.`);
}

export function selectRuns(results: Results, filters: Filters): Results {
  let { runs } = results;
  for (const filter of FILTERS) {
    if (filters[filter] === undefined) continue;
    const patterns = splitList(filters[filter]);
    if (patterns.length === 0) throw new InputError(`--${filter} needs a value.`);
    const kept = new Set(patterns.flatMap((pattern) => match(results.runs, filter, pattern)));
    runs = runs.filter((run) => kept.has(run));
    if (runs.length === 0) throw new InputError('No row of the results passes all of these filters at once.');
  }
  return { ...results, runs };
}
