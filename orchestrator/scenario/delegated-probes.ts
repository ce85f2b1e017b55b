// A probe's address lies in the root zone, so that its answer is signed. No real TLD is like that, and a resolver
// may trip over it: Hickory 0.24 asks every root address for the name's NS set, and then the root's, which looks
// like priming. A resolver that cannot validate loses nothing without signatures, so its probes are delegated.

import { InputError } from '../../common/input-error.ts';
import { labAddresses } from '../../zones/addresses.ts';
import { soaRecord } from '../../zones/plan.ts';
import { addressRecords, formatRecords } from '../../zones/records.ts';
import { PROBE } from '../definition/steps/ask.ts';
import { NUMBER } from '../programs/client/pattern.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Build } from '../software/build.ts';
import { resolverDriver } from '../software/drivers/index.ts';
import type { Cell } from '../study/plan.ts';
import { addServer, ensureHost, HELPER_HOST } from './parts/compose.ts';
import type { CasePlan } from './plan.ts';

const DELEGATED_PROBE = PROBE.replace(NUMBER, `0${NUMBER}`);
const SERVER_ADDRESSES = labAddresses(32);
const TTL = 86_400;

/** Each takes a zone of its own. */
const MOST_PROBES = 10_000;

/** Hickory 0.24 keeps delegations whatever their TTL (its issue 2574), until others push them out. This many do. */
const SMALLEST_RING = 200;

const cannotValidate = (build: Build) => !resolverDriver(build).takesAnchor(build);

function namesOf({ state: { probes } }: CasePlan, { software }: Cell): string[] {
  const [first] = software.resolvers.filter(cannotValidate);
  if (first && probes.size > MOST_PROBES)
    throw new InputError(
      `${first.id} cannot validate, so each of its probes takes a zone. The limit is ${MOST_PROBES}.`,
    );
  const size = Math.min(probes.taken, Math.max(probes.size, SMALLEST_RING));
  return Array.from({ length: first ? size : 0 }, (_, index) =>
    DELEGATED_PROBE.replace(NUMBER, String(index + 1)),
  );
}

const delegationOf = (name: string) => [
  { name, ttl: TTL, type: 'NS', data: `ns.${name}` },
  ...addressRecords(`ns.${name}`, TTL, SERVER_ADDRESSES),
];

/** A plan's zones are kept by the plan, so each plan has one such copy. */
const copies = new WeakMap<CasePlan, CasePlan>();

/** Gives the plan with the probes' delegations in its root, if a resolver of this cell needs them. */
export function withDelegatedProbes<Plan extends CasePlan>(plan: Plan, cell: Cell): Plan {
  const names = namesOf(plan, cell);
  if (names.length === 0) return plan;
  const probes = plan.state.probes.withRecords(names.flatMap(delegationOf));
  if (!copies.has(plan)) copies.set(plan, { ...plan, state: { ...plan.state, probes } });
  return copies.get(plan) as Plan;
}

/** Adds the server of the delegated probes, and has the client ask for those where they are needed. */
export function addProbeServer(scenario: Scenario, plan: CasePlan, cell: Cell): void {
  const zones = namesOf(plan, cell).map((origin) => {
    const answer = addressRecords(origin, TTL, labAddresses(42).slice(0, 1));
    const text = formatRecords([soaRecord(origin, `ns.${origin}`, TTL), ...delegationOf(origin), ...answer]);
    return { origin, fileName: `${origin}zone`, text };
  });
  if (zones.length === 0) return;
  const host = ensureHost(scenario, HELPER_HOST);
  const target = addServer(scenario, { name: 'probes', host, build: cell.software.helper, zones });
  // The server loads all of its zones before it answers for any.
  for (const served of scenario.servers.at(-1)?.serves ?? []) served.zones.splice(1);
  scenario.gateway.routes.push({ addresses: SERVER_ADDRESSES, targets: [target] });
  scenario.record.others.probes = SERVER_ADDRESSES;
  for (const resolver of scenario.resolvers.filter(({ build }) => cannotValidate(build)))
    resolver.ownProbes = { name: DELEGATED_PROBE, wrap: zones.length, inPlaceOf: PROBE };
}
