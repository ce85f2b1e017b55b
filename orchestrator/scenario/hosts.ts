import { z } from 'zod';
import { familyOf } from '../../common/address-pair.ts';
import { groupsOf } from '../../common/collections.ts';
import { labAddresses } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { OtherHost } from '../../zones/changes.ts';
import { integer } from '../../zones/from-text.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Cell } from '../study/plan.ts';
import { addServer, ensureHost, HELPER_HOST } from './parts/compose.ts';
import { ipFamily } from './values.ts';

const ednsSize = integer(512, 4096).optional().describe('The largest answer over UDP');

export const hostsSchema = z
  .record(
    z.string(),
    z.strictObject({
      family: ipFamily.optional().describe('It has an address in this IP family alone'),
      'edns-size': ednsSize,
    }),
    'expected hosts by name',
  )
  .transform((given, context) => {
    const hosts = new Map(Object.entries(given).map(([name, own]) => [name.toLowerCase(), own]));
    if (hosts.size < Object.keys(given).length)
      context.addIssue({ code: 'custom', message: 'a host is given twice' });
    return Object.fromEntries(hosts);
  })
  .describe('Settings for the servers that zones name as their host');

export type Hosts = z.output<typeof hostsSchema>;

export const serverOptionsSchema = z
  .strictObject({ 'edns-size': ednsSize })
  .describe('Settings that every root server gets, whatever its set-up');

/** Hosts get the lab's addresses from this one on, up to those of the test answers. */
const FIRST_HOST = 50;
export const MOST_HOSTS = 10;

export const nthHost = (host: string, index: number, family?: 4 | 6): OtherHost => ({
  host,
  addresses: labAddresses(FIRST_HOST + index).filter((one) => !family || familyOf(one) === family),
});

export function addOtherHosts(scenario: Scenario, cell: Cell, { zones }: ZoneSet, hosts: Hosts): void {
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

/** The cell with root servers that have this EDNS size. */
export function withEdnsSize(cell: Cell, ednsSize: number): Cell {
  const letters = Object.entries(cell.server.letters).map(([letter, setups]) => [
    letter,
    setups.map((setup) => ({ ...setup, settings: { ...setup.settings, ednsSize } })),
  ]);
  return { ...cell, server: { ...cell.server, letters: Object.fromEntries(letters) } };
}
