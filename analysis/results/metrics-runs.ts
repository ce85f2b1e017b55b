import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../common/collections.ts';
import { emptyLoad } from '../rssac002/load.ts';
import { type CellRecord, FORMAT, type ResolverRecord } from './cell.ts';
import { CONDITION_NAMES, type Conditions, mapConditions } from './conditions.ts';
import type { MetricsFile } from './metrics-file.ts';
import type { UnplacedRun } from './places.ts';
import type { Row } from './row.ts';

const NO_ADDRESSES = { client: [], helper: [], letters: {} };

/** Gives all that a row tells of its cell's inputs, but for the repeat. */
const settingOf = (row: Row): string =>
  JSON.stringify([
    [row.experiment, row.case, row.scheme, row.server, CONDITION_NAMES.map((name) => row[name])],
    [row.wait, row.rootZone, row.backend, row.definition],
  ]);

/** Two rows with equal keys are results of the same request. */
export const rowKey = (row: Row): string =>
  settingOf(row) + JSON.stringify([row.resolver, row.fingerprint, row.repeat, row.variant]);

/** A row does not say if its server is a system. One with stand-ins is, unless its id starts with a letter. */
function serverOf({ server: id, standIn, simulated }: Row): CellRecord['server'] {
  if (!standIn || /^[a-m]-/.test(id)) return { id, kind: 'setup', setups: [{ id, standIn, simulated }] };
  return { id, kind: 'system', setups: [{ id: 'some set-ups', standIn, simulated }] };
}

function resolverOf(row: Row, { configs }: MetricsFile): ResolverRecord {
  const [, family = row.resolver, version = ''] = /^(.+?)-(\d[\d.]*)/.exec(row.resolver) ?? [];
  const fields = ['experiment', 'resolver', 'fingerprint', 'config'] as const;
  const own = configs.filter((config) => fields.every((field) => config[field] === row[field]));
  const known = own.flatMap(({ departures }) => (departures ? [departures] : []));
  return {
    ...{ id: row.resolver, family, version, origin: '', fingerprint: row.fingerprint },
    departures: known.length > 0 ? known.flat() : undefined,
    addresses: row.resolverAddresses,
  };
}

/**
 * Runs for the rows of a metrics file. `captured` are the runs of the folders that it is merged with: a
 * row takes the identity of a run there with the same inputs, so that it counts as a repeat or a duplicate.
 */
export function runsFromMetrics(dir: string, file: MetricsFile, captured: UnplacedRun[]): UnplacedRun[] {
  const settings = new Map(captured.map(({ row, cell }) => [settingOf(row), cell.setting]));
  const methodKey = (row: Row) =>
    settingOf(row) + JSON.stringify([row.resolver, row.fingerprint, row.rootlab]);
  const methods = new Map(captured.map(({ row, resolver }) => [methodKey(row), resolver.method]));
  const cells = new Map<string, CellRecord>();
  const cellOf = (row: Row, rank: number): CellRecord => {
    const setting = (settings.get(settingOf(row)) ?? settingOf(row)) + (rank || '');
    const id = `${setting} ${row.repeat}`;
    const cell = cells.get(id) ?? {
      ...{ format: FORMAT, id, setting, experiment: row.experiment, case: row.case, repeat: row.repeat },
      ...{ definition: row.definition, wait: row.wait, rootZone: row.rootZone, backend: row.backend },
      ...{ scheme: { id: row.scheme, names: [], zones: [] }, server: serverOf(row) },
      conditions: mapConditions((name) => row[name]) as Conditions,
      ...{ addresses: NO_ADDRESSES, resolvers: [], tests: [], notes: file.notes },
      notForPublication: file.notForPublication,
      // Older than any cell, so that a capture beats its own row.
      finished: new Date(0).toISOString(),
    };
    cells.set(id, cell);
    return cell;
  };
  // A file holds a key twice only for several definitions, and has the current one first.
  const ranks = new Map(
    [...groupBy(file.rows, rowKey).values()].flatMap((same) => same.map((row, rank) => [row, rank])),
  );
  return file.rows.map((row) => {
    const cell = cellOf(row, ranks.get(row) ?? 0);
    let resolver = cell.resolvers.find(
      ({ id, fingerprint }) => id === row.resolver && fingerprint === row.fingerprint,
    );
    if (!resolver) {
      resolver = { ...resolverOf(row, file), method: methods.get(methodKey(row)) };
      cell.resolvers.push(resolver);
    }
    return {
      ...{ dir, cell, resolver, family: resolver.family, version: resolver.version, group: null },
      ...{ load: emptyLoad(), trace: '' },
      row: row.capture && !existsSync(join(dir, row.capture)) ? { ...row, capture: null } : row,
      metricsOnly: true,
    };
  });
}
