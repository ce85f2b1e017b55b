import { digest } from '../../../common/digest.ts';
import { HELPER_ADDRESSES } from '../../../zones/addresses.ts';
import { buildZones, type ZoneSet } from '../../../zones/build.ts';
import type { ZoneChanges } from '../../../zones/changes.ts';
import { cachePath } from '../../paths.ts';
import type { Scenario } from '../../runner/scenario.ts';
import type { ResolverOptions } from '../../software/drivers/driver.ts';
import type { Cell } from '../../study/plan.ts';
import {
  addFile,
  addResolver,
  addServer,
  emptyScenario,
  ensureHost,
  HELPER_HOST,
  resolversHost,
} from './compose.ts';
import { addRootServers, type RootOptions } from './root-servers.ts';

const SKEWED_CLOCK = new Date('2000-01-01T00:00:00Z');

/** Cells that are described one after another mostly have the same zones. */
const RECENT_ZONES = 4;
const recentZones = new Map<string, Promise<ZoneSet>>();

export async function zonesOfCell(
  { scheme, source, conditions, backend }: Cell,
  changes?: ZoneChanges,
): Promise<ZoneSet & { changes?: ZoneChanges }> {
  const validity = conditions.clock === 'skewed' && !backend.setsClock ? 'future' : 'current';
  const options = {
    scheme,
    addresses: conditions.addresses,
    validity,
    cacheDir: cachePath('zones'),
    changes,
  } as const;
  const key = digest([options, source.id]);
  const zones = recentZones.get(key) ?? buildZones({ ...options, source });
  recentZones.set(key, zones);
  for (const old of [...recentZones.keys()].slice(0, -RECENT_ZONES)) recentZones.delete(old);
  const set = await zones;
  return { ...set, zones: set.zones.map((zone) => ({ ...zone })), changes };
}

/** The root servers, the helper host and the cell's conditions. Resolvers and steps are still to add. */
export function rootLab(
  cell: Cell,
  zones: ZoneSet & { changes?: ZoneChanges },
  options?: RootOptions,
): Scenario {
  const scenario = emptyScenario(cell.seat);
  scenario.zoneChanges = zones.changes;
  const helper = addServer(scenario, {
    name: 'helper',
    host: ensureHost(scenario, HELPER_HOST),
    build: cell.software.helper,
    zones: zones.zones.filter(({ servedBy }) => servedBy === 'helper'),
  });
  scenario.gateway.routes.push({ addresses: [...HELPER_ADDRESSES], targets: [helper] });
  addRootServers(scenario, cell.server, zones, options);

  if (cell.server.kind === 'system') {
    scenario.record.notes.push(
      'In a system, an outcome can depend on which letters a resolver happens to ask. --repeat shows how often, and --server groups with which servers.',
    );
  }
  if (cell.conditions.delay > 0) scenario.rootDelay = cell.conditions.delay;
  if (cell.conditions.tcp === 'blocked') scenario.gateway.faults.push({ drop: 'tcp' });
  if (cell.conditions.clock === 'skewed') {
    if (cell.backend.setsClock) resolversHost(scenario).clock = SKEWED_CLOCK;
    scenario.record.notes.push(
      cell.backend.setsClock
        ? `clock: skewed set the resolvers' clock to the year ${SKEWED_CLOCK.getUTCFullYear()}.`
        : "clock: skewed is simulated: the clock is right, and the signatures' validity is moved years ahead.",
    );
  }
  return scenario;
}

/** The trust anchor, hints and config that a resolver has in this cell. */
export function resolverOptions(scenario: Scenario, cell: Cell, zones: ZoneSet) {
  const hintsFile =
    cell.conditions.hints === 'file' ? addFile(scenario, 'root.hints', zones.hints) : undefined;
  return { trustAnchor: zones.trustAnchor, hintsFile, config: cell.conditions.config };
}

/** Adds each of the cell's resolvers. */
export function addResolvers(
  scenario: Scenario,
  cell: Cell,
  zones: ZoneSet,
  more: Partial<ResolverOptions> = {},
) {
  const options = { ...resolverOptions(scenario, cell, zones), ...more };
  for (const build of cell.software.resolvers) addResolver(scenario, build, options);
}
