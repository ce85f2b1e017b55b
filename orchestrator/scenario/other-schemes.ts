// A server cannot gain zones by a reload, so each `scheme` step has servers of its own. They run from the start.

import { InputError } from '../../common/input-error.ts';
import { HELPER_ADDRESSES } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { Scheme } from '../../zones/scheme.ts';
import { renderGatewayRules } from '../lab/gateway-rules.ts';
import { GATEWAY } from '../lab/lab.ts';
import type { Scenario, Step } from '../runner/scenario.ts';
import { findById } from '../study/catalogue.ts';
import type { Cell } from '../study/plan.ts';
import { zonesOfEditions } from './editions.ts';
import { addServer, ensureHost, HELPER_HOST } from './parts/compose.ts';
import type { Script } from './read-case.ts';
import { StagedRoot } from './staged-root.ts';

export const MOST_SCHEME_STEPS = 4;

export const schemeStepsOf = ({ before, steps }: Script) =>
  [...before, ...steps].flatMap(({ newScheme }) => newScheme ?? []);

/** The cell under this scheme, with the file's TTLs. */
export const underScheme = (cell: Cell, scheme: Scheme, { ttl }: Script): Cell => ({
  ...cell,
  scheme: { ...scheme, ttl: { ...scheme.ttl, ...ttl } },
});

export interface OtherRoot {
  cell: Cell;
  zones: ZoneSet;
}

/** The zones for each `scheme` step, by the id that it gives. */
export async function signOtherSchemes(script: Script, cell: Cell, first: ZoneSet, known: Scheme[]) {
  const roots = new Map<string, OtherRoot>();
  for (const { id, place } of schemeStepsOf(script)) {
    const other = underScheme(cell, findById(known, id, 'scheme'), script);
    const zones = (await zonesOfEditions(script, other)).at(-1) as ZoneSet;
    if (zones.trustAnchor.ds !== first.trustAnchor.ds)
      throw new InputError(`${place.where}: Scheme ${id} has another KSK than scheme ${cell.scheme.id}.`);
    roots.set(id, { cell: other, zones });
  }
  return roots;
}

/** Adds another scheme's root servers and helper host. The step sends their addresses' traffic there. */
export function addOtherRoot(scenario: Scenario, script: Script, { cell, zones: set }: OtherRoot) {
  const label = `scheme-${cell.scheme.id}-${scenario.servers.length}`;
  const zones = set.zones.map((zone) => ({ ...zone, fileName: `${label}-${zone.fileName}` }));
  const helper = addServer(scenario, {
    name: `helper-${label}`,
    host: ensureHost(scenario, HELPER_HOST),
    build: cell.software.helper,
    zones: zones.filter(({ servedBy }) => servedBy === 'helper'),
  });
  const gateway = { ...scenario.gateway, routes: [{ addresses: HELPER_ADDRESSES, targets: [helper] }] };
  const sets = script.story.root.editions.map(() => ({ ...set, zones }));
  const root = new StagedRoot({ ...scenario, gateway }, cell, script, sets);
  const moved = gateway.routes.flatMap(({ addresses }) => addresses);
  gateway.routes.push(
    ...scenario.gateway.routes.filter(({ addresses }) => !addresses.some((one) => moved.includes(one))),
  );
  const rules = renderGatewayRules(gateway);
  const step: Step = {
    spec: { rules },
    run: async (session) => void (await session.run(GATEWAY, 'nft -f -', rules)),
  };
  return { root, step };
}
