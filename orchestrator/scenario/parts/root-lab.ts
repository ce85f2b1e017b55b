import { InputError } from '../../../common/input-error.ts';
import { HELPER_ADDRESSES } from '../../../zones/addresses.ts';
import type { ZoneSet } from '../../../zones/build.ts';
import type { ZoneChanges } from '../../../zones/changes.ts';
import { maskKeys } from '../../../zones/mask.ts';
import { signZones, type ZoneRecipe } from '../../runner/root-zones.ts';
import type { Scenario } from '../../runner/scenario.ts';
import { usePackagedConfig } from '../../software/whole-config/read.ts';
import type { Cell } from '../../study/plan.ts';
import { addFile, addServer, emptyScenario, ensureHost, HELPER_HOST, resolversHost } from './compose.ts';

const SKEWED_CLOCK = new Date('2000-01-01T00:00:00Z');

export const recipeOf = ({ scheme, source, conditions, backend }: Cell): ZoneRecipe => ({
  ...{ scheme, source, addresses: conditions.addresses },
  validity: conditions.clock === 'skewed' && !backend.setsClock ? 'future' : 'current',
});

export async function zonesOfCell(cell: Cell, changes?: ZoneChanges): Promise<ZoneSet> {
  const set = await signZones(recipeOf(cell), changes);
  return cell.masksKeys ? maskKeys(set) : set;
}

/** Makes a scenario with the helper host and the cell's conditions. It has no root servers, resolvers or actions yet. */
export function baseScenario(cell: Cell, zones: ZoneSet): Scenario {
  const scenario = emptyScenario(cell.slot);
  const own = zones.zones.filter(({ servedBy }) => servedBy === 'helper');
  if (own.length > 0) {
    const host = ensureHost(scenario, HELPER_HOST);
    const helper = addServer(scenario, { name: 'helper', host, build: cell.software.helper, zones: own });
    scenario.gateway.routes.push({ addresses: [...HELPER_ADDRESSES], targets: [helper] });
  }

  if (cell.server.kind === 'system') {
    scenario.record.notes.push(
      'In a system, an outcome can depend on which letters a resolver happens to ask. --repeat shows how often, and --server groups with which servers.',
    );
  }
  if (cell.debug) {
    scenario.debug = true;
    scenario.record.notes.push(
      "The resolvers wrote debug logs, which slows them. A custom build, or one with its package's config, kept its own log level.",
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

/** Gives the trust anchor, hints and config that a resolver has in this cell. */
export function resolverOptions(scenario: Scenario, cell: Cell, zones: ZoneSet) {
  const hintsFile =
    cell.conditions.hints === 'file' ? addFile(scenario, 'root.hints', zones.hints) : undefined;
  const { config } = cell.conditions;
  if (config === 'debian' && cell.backend.name !== 'netns')
    throw new InputError('config: debian works only with the netns back end.');
  return {
    ...{ trustAnchor: zones.trustAnchor, hintsFile, config, debug: cell.debug },
    rootKeys: cell.masksKeys ? undefined : zones.rootKeys,
    wholeConfigOf: config === 'debian' ? usePackagedConfig : undefined,
  };
}
