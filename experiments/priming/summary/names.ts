import type { Run } from '../../../analysis/results/row.ts';
import { nameValues } from '../../../analysis/tables/cube.ts';
import { rootNames, SCHEMES, serverZones } from '../../../zones/scheme.ts';

/** People know the families by these names. */
const PRODUCTS = new Map([
  ['bind', 'BIND'],
  ['knot-resolver', 'Knot Resolver'],
  ['pdns-recursor', 'PowerDNS'],
  ['unbound', 'Unbound'],
]);

export const nameProduct = ({ family }: Run): string => PRODUCTS.get(family) ?? family;

/** Gives a text such as `PowerDNS 4.8, 5.2`. */
export const nameReleases = (some: Run[], all: Run[]): string =>
  nameValues('resolver', some, all).replace(/(?<=^|; )([a-z-]+)[- ](?=\d)/g, (text, family) =>
    PRODUCTS.has(family) ? `${PRODUCTS.get(family)} ` : text,
  );

/** Names the first root server's name, and the zone that holds its addresses. */
export function describeNaming({ cell: { scheme } }: Run): string {
  // Metrics alone record only the id. A cell's own names count, since a study may define an id anew.
  const known = SCHEMES.find(
    (own) => own.id === scheme.id && [undefined, rootNames(own)[0]].includes(scheme.names[0]),
  );
  const [name] = known ? rootNames(known) : scheme.names;
  const zones = known && scheme.names.length === 0 ? serverZones(known) : scheme.zones;
  if (!name) return '';
  if (zones.length === 0) return `${name} (root zone)`;
  if (zones[0] !== 'root-servers.net.')
    return `${name} (${zones.length > 1 ? `${zones.length} zones` : 'new zone'})`;
  return known ? `${name} (${known.signed ? 'signed' : 'unsigned'})` : name;
}
