import { InputError } from '../../common/input-error.ts';
import type { ZoneSet } from '../../zones/build.ts';
import { type Route, renderLargeRoute } from '../lab/gateway-rules.ts';
import { GATEWAY } from '../lab/lab.ts';
import { runScript } from '../runner/actions/action.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Cell } from '../study/plan.ts';
import { addServer, ensureHost, HELPER_HOST } from './parts/compose.ts';
import type { CasePlan } from './plan.ts';

const SIMULATED =
  'The TLDs are simulated: one server answers at all their addresses, and gives every name an address that lasts a day.';

/** Refuses, before a lab starts, what a workload or `tlds: all` cannot be combined with. */
export function checkLoadFits({ definition, state }: CasePlan, backend: string): void {
  if ((definition.tlds || state.workloadQueries > 0) && backend !== 'netns')
    throw new InputError(
      `Workloads and "tlds: all" need the netns back end, since only there can rootlab tell that no packet was lost. Leave out --backend.`,
    );
}

/** Adds the one server of all TLDs. Addresses that the lab has given to other servers stay theirs. */
export function addTldServer(scenario: Scenario, cell: Cell, { zones, tlds }: ZoneSet): void {
  if (!tlds) return;
  const own = zones.filter(({ servedBy }) => servedBy === 'tlds');
  const target = addServer(scenario, {
    name: 'tlds',
    host: ensureHost(scenario, HELPER_HOST),
    build: cell.software.helper,
    zones: [...own, ...tlds.zones],
  });
  // The server loads all of its zones before it answers for any, so only those that may be loaded again are tried.
  for (const served of scenario.servers.at(-1)?.serves ?? []) served.zones.splice(own.length + 1);
  const route: Route = { addresses: tlds.addresses, targets: [target], isLarge: true };
  scenario.gateway.routes.push(route);
  scenario.beforeResolvers.push(
    ...renderLargeRoute(route).map((rules) => runScript(GATEWAY, 'nft -f -', rules)),
  );
  scenario.record.notes.push(SIMULATED);
  if (tlds.isMadeUp)
    scenario.record.notes.push(
      'No --root-zone with TLDs was given, so all but com, net and org have made-up names, and no other real TLD exists.',
    );
}
