import { compareNaturally, groupBy, groupsOf, unique, uniqueBy } from '../../common/collections.ts';
import { type CellRecord, latestFirst } from './cell.ts';
import { type Conditions, spellCondition, unusualConditions } from './conditions.ts';
import type { Place, Row, Run } from './row.ts';

export type UnplacedRun = Omit<Run, 'index' | 'place'>;

/** Inputs that tables mention only when the results hold several values. */
export const SETTINGS = {
  wait: (row: Row) => `wait: ${row.wait} s`,
  rootZone: (row: Row) => `root zone: ${row.rootZone}`,
  backend: (row: Row) => `back end: ${row.backend}`,
};

export const describeConditions = (row: Conditions): string[] =>
  unusualConditions(row).flatMap((name) => (row[name] ? spellCondition(name, row[name]) : []));

function labelServer({ server }: CellRecord): string {
  const [setup] = server.setups;
  if (server.kind === 'system' || !setup) return server.id;
  const marks = [setup.standIn && 'stand-in', setup.simulated && 'simulated'].filter(Boolean);
  return marks.length > 0 ? `${server.id} (${marks.join(', ')})` : server.id;
}

/**
 * Numbers the definitions of a scheme, server, experiment file or method that changed between requests.
 * The one that was asked for last is 0.
 */
function numberDefinitions(runs: UnplacedRun[]): Map<UnplacedRun, number> {
  const newestFirst = runs.toSorted((a, b) => latestFirst(a.cell, b.cell));
  const fileHashOf = ({ cell }: UnplacedRun) => cell.options?.edition;
  const lastRequests = groupsOf(newestFirst, ({ cell }) => cell.experiment).flatMap((own) =>
    own.filter(({ cell }) => cell.requested === own[0].cell.requested),
  );
  const currentHashes = new Set([undefined, ...lastRequests.map(fileHashOf)]);
  const alike = groupsOf(newestFirst, ({ cell }) => [
    [cell.experiment, cell.case, cell.scheme.id, cell.server.id],
    [cell.conditions, cell.wait, cell.rootZone, cell.backend],
  ]);
  const byMethod = (same: UnplacedRun[]) => {
    const ranked = groupsOf(same, ({ row }) => [row.resolver, row.fingerprint]).flatMap((own) =>
      groupsOf(own, ({ resolver }) => [resolver.method]).flatMap((some, rank) =>
        some.map((run) => ({ run, rank })),
      ),
    );
    return groupsOf(ranked, ({ rank }) => [rank]).map((some) => some.map(({ run }) => run));
  };
  return new Map(
    alike.flatMap((group) => {
      // A case that only a discarded version of its file has run has no current definition.
      const first = currentHashes.has(fileHashOf(group[0])) ? 0 : 1;
      return groupsOf(group, ({ cell }) => [cell.setting, cell.definition])
        .flatMap(byMethod)
        .flatMap((same, number) => same.map((run) => [run, first + number] as const));
    }),
  );
}

/** Tells whether the run's scheme, server, experiment file or method has been replaced by another. */
export const isSuperseded = ({ place }: Run): boolean => /earlier definition \d+$/.test(place.context);

const ORDER = ['context', 'server', 'scheme', 'resolver'] as const;

/** Labels the runs so that only true repeats share a place, and puts them in a fixed order. */
export function placeRuns(runs: UnplacedRun[]): Run[] {
  const differing = Object.values(SETTINGS).filter(
    (say) => unique(runs.map(({ row }) => say(row))).length > 1,
  );
  const definitions = numberDefinitions(runs);
  const distinctBuilds = uniqueBy(runs, ({ row }) => [row.resolver, row.fingerprint]);
  const builds = groupBy(distinctBuilds, ({ row }) => row.resolver);
  const placeOf = (run: UnplacedRun): Place => {
    const { row, cell } = run;
    const earlier = definitions.get(run);
    const shared = builds.get(row.resolver)?.length !== 1;
    return {
      scheme: row.scheme,
      server: labelServer(cell),
      resolver: shared ? `${row.resolver} #${row.fingerprint.slice(0, 8)}` : row.resolver,
      case: [row.case, row.variant].filter(Boolean).join(' '),
      context: [
        ...describeConditions(row),
        ...differing.map((say) => say(row)),
        ...(earlier ? [`earlier definition ${earlier}`] : []),
      ].join(', '),
    };
  };
  // The sort is stable, so the variants of one cell stay in the reading's order.
  const compare = (a: Omit<Run, 'index'>, b: Omit<Run, 'index'>) =>
    compareNaturally(a.row.experiment, b.row.experiment) ||
    ORDER.reduce((order, axis) => order || compareNaturally(a.place[axis], b.place[axis]), 0) ||
    compareNaturally(a.row.case ?? '', b.row.case ?? '') ||
    a.row.repeat - b.row.repeat;
  return runs
    .map((run) => ({ ...run, place: placeOf(run) }))
    .sort(compare)
    .map((run, index) => ({ ...run, index }));
}
