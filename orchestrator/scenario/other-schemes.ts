// A server cannot gain zones by a reload, so each `scheme` step has servers of its own. They run from the start.

import { InputError } from '../../common/input-error.ts';
import { HELPER_ADDRESSES } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { Scheme } from '../../zones/scheme.ts';
import { renderGatewayRules } from '../lab/gateway-rules.ts';
import { GATEWAY } from '../lab/lab.ts';
import { runScript } from '../runner/actions/action.ts';
import type { Scenario } from '../runner/scenario.ts';
import { findById } from '../study/catalogue.ts';
import type { Cell } from '../study/plan.ts';
import { addServer, ensureHost, HELPER_HOST } from './parts/compose.ts';
import type { CasePlan } from './plan.ts';
import { zonesOfRevisions } from './revisions.ts';
import { ServedRoot } from './served-root.ts';

export const MOST_SCHEME_STEPS = 4;

export const schemeStepsOf = ({ before, steps }: CasePlan) =>
  [...before, ...steps].flatMap(({ newScheme }) => newScheme ?? []);

/** Gives the cell under this scheme, with the file's TTLs. */
export function underScheme(cell: Cell, scheme: Scheme, { definition: { ttl } }: CasePlan): Cell {
  const own = typeof ttl === 'number' ? { ns: ttl, 'server-zone': ttl } : ttl;
  return { ...cell, scheme: { ...scheme, ttl: { ...scheme.ttl, ...own } } };
}

export interface OtherRoot {
  cell: Cell;
  zones: ZoneSet;
}

/** Signs the zones for each `scheme` step, by the id that it gives. */
export async function signOtherSchemes(plan: CasePlan, cell: Cell, first: ZoneSet, known: Scheme[]) {
  const roots = new Map<string, OtherRoot>();
  for (const { id, location } of schemeStepsOf(plan)) {
    const other = underScheme(cell, findById(known, id, 'scheme'), plan);
    const zones = (await zonesOfRevisions(plan, other)).at(-1) as ZoneSet;
    if (zones.trustAnchor.ds !== first.trustAnchor.ds)
      throw new InputError(`${location.where}: Scheme ${id} has another KSK than scheme ${cell.scheme.id}.`);
    roots.set(id, { cell: other, zones });
  }
  return roots;
}

/** Adds another scheme's root servers and helper host. The action sends their addresses' traffic there. */
export function addOtherRoot(scenario: Scenario, plan: CasePlan, { cell, zones: set }: OtherRoot) {
  const label = `scheme-${cell.scheme.id}-${scenario.servers.length}`;
  const zones = set.zones.map((zone) => ({ ...zone, fileName: `${label}-${zone.fileName}` }));
  const helper = addServer(scenario, {
    name: `helper-${label}`,
    host: ensureHost(scenario, HELPER_HOST),
    build: cell.software.helper,
    zones: zones.filter(({ servedBy }) => servedBy === 'helper'),
  });
  const gateway = { ...scenario.gateway, routes: [{ addresses: HELPER_ADDRESSES, targets: [helper] }] };
  const sets = plan.state.root.revisions.map(() => ({ ...set, zones }));
  const root = new ServedRoot({ ...scenario, gateway }, cell, plan, sets);
  const moved = gateway.routes.flatMap(({ addresses }) => addresses);
  gateway.routes.push(
    ...scenario.gateway.routes.filter(({ addresses }) => !addresses.some((one) => moved.includes(one))),
  );
  return { root, action: runScript(GATEWAY, 'nft -f -', renderGatewayRules(gateway)) };
}
