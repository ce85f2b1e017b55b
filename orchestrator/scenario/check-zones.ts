// What a zone holds depends on the scheme and on the root zone, so these mistakes show only once it is built.

import { isAtOrUnder } from '../../common/dns-names.ts';
import { InputError } from '../../common/input-error.ts';
import type { Zone } from '../../zones/build.ts';
import type { NewRecord, RootEdit } from '../../zones/changes.ts';
import { parseLdnsOutput, type ZoneRecord } from '../../zones/records.ts';
import type { Location } from '../definition/location.ts';

const parsed = new WeakMap<Zone, ZoneRecord[]>();

function recordsOf(zone: Zone | undefined): ZoneRecord[] {
  if (zone && !parsed.has(zone)) parsed.set(zone, parseLdnsOutput(zone.text));
  return (zone && parsed.get(zone)) ?? [];
}

export function checkRemovals(
  { remove }: RootEdit,
  root: Zone | undefined,
  scheme: string,
  location: Location,
): void {
  for (const [index, { name, type }] of remove.entries()) {
    if (
      recordsOf(root).some((one) =>
        type ? one.name === name && one.type === type : isAtOrUnder(one.name, name),
      )
    )
      continue;
    throw new InputError(
      `${location.at('remove', index).where}: Under scheme ${scheme} the root has no ${name}${type ? ` ${type}` : ''} to remove.`,
    );
  }
}

const parentsOf = (name: string) => name.split('.').map((_, index, labels) => labels.slice(index).join('.'));

/** Refuses a record that a delegation hides. A zone serves only NS and DS records there, and glue. */
export function checkServed(added: NewRecord[], zone: Zone | undefined, location: Location): void {
  if (added.length === 0) return;
  const servers = recordsOf(zone).filter(({ type }) => type === 'NS');
  const cuts = new Set(servers.map(({ name }) => name.toLowerCase()).filter((name) => name !== zone?.origin));
  const targets = new Set(servers.map(({ data }) => data.toLowerCase()));
  for (const { name, type } of added) {
    const owner = name.toLowerCase();
    const cut = parentsOf(owner).findLast((parent) => cuts.has(parent));
    const isGlue = ['A', 'AAAA'].includes(type) && targets.has(owner);
    if (!cut || isGlue || (cut === owner && ['NS', 'DS'].includes(type))) continue;
    throw new InputError(
      `${location.where}: ${name} ${type} would never be served, since ${cut} is delegated. Put the record in that zone, under "zones".`,
    );
  }
}
