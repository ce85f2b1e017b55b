import { unique } from '../../common/collections.ts';
import type { ZoneSet } from '../../zones/build.ts';
import { isAddress, parseLdnsOutput } from '../../zones/records.ts';

/**
 * Lists the addresses that a root zone gives for the names in its NS set. All other root addresses are old. A name
 * for which the root zone has no address takes those of its own zone.
 */
export function givenAddresses({ zones }: Pick<ZoneSet, 'zones'>): string[] {
  const [root = [], ...others] = zones.map(({ text }) => parseLdnsOutput(text));
  const names = root.filter(({ name, type }) => name === '.' && type === 'NS').map(({ data }) => data);
  const [inRoot, elsewhere] = [root.filter(isAddress), others.flat().filter(isAddress)];
  const records = names.flatMap((server) => {
    const isOwn = ({ name }: { name: string }) => name.toLowerCase() === server.toLowerCase();
    return (inRoot.some(isOwn) ? inRoot : elsewhere).filter(isOwn);
  });
  return unique(records.map(({ data }) => data));
}
