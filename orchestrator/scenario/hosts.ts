import { familyOf } from '../../common/address-pair.ts';
import { groupsOf, uniqueBy } from '../../common/collections.ts';
import { labAddresses } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { OtherHost } from '../../zones/changes.ts';
import type { Hosts } from '../definition/zones.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Cell } from '../study/plan.ts';
import { addServer, ensureHost, HELPER_HOST } from './parts/compose.ts';

/** Hosts get the lab's addresses from this one on, up to those of the test answers. */
const FIRST_HOST = 50;
export const MOST_HOSTS = 10;

export const nthHost = (host: string, index: number, family?: 4 | 6): OtherHost => ({
  host,
  addresses: labAddresses(FIRST_HOST + index).filter((one) => !family || familyOf(one) === family),
});

/** A server cannot gain a zone by a reload, so it has each zone from the start that it serves in any of `sets`. */
export function addOtherHosts(scenario: Scenario, cell: Cell, sets: ZoneSet[], hosts: Hosts = {}): void {
  const first = new Map(sets[0]?.zones.map((zone) => [zone.origin, zone]));
  const zones = uniqueBy(
    sets.flatMap((set) => set.zones),
    ({ origin, servedBy }) => [origin, servedBy],
  ).map((zone) => ({ ...(first.get(zone.origin) ?? zone), servedBy: zone.servedBy }));
  const hosted = zones.filter(({ servedBy }) => typeof servedBy === 'object' && 'host' in servedBy);
  for (const own of groupsOf(hosted, ({ servedBy }) => servedBy)) {
    const { host, addresses } = own[0].servedBy as OtherHost;
    const target = addServer(scenario, {
      name: `host-${host}`,
      host: ensureHost(scenario, HELPER_HOST),
      build: cell.software.helper,
      settings: { ednsSize: hosts[host]?.['edns-size'] },
      zones: own,
    });
    scenario.gateway.routes.push({ addresses, targets: [target] });
    scenario.record.others[host] = addresses;
  }
}

/** Gives the cell with root servers that have this EDNS size. */
export function withEdnsSize(cell: Cell, ednsSize: number): Cell {
  const letters = Object.entries(cell.server.letters).map(([letter, setups]) => [
    letter,
    setups.map((setup) => ({ ...setup, settings: { ...setup.settings, ednsSize } })),
  ]);
  return { ...cell, server: { ...cell.server, letters: Object.fromEntries(letters) } };
}
