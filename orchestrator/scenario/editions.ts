import { sum } from '../../common/collections.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';
import { InputError } from '../../common/input-error.ts';
import { LETTERS, labAddresses, ROOT_ADDRESSES } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { ZoneChanges } from '../../zones/changes.ts';
import { parseLdnsOutput } from '../../zones/records.ts';
import { serverZones } from '../../zones/scheme.ts';
import type { Cell } from '../study/plan.ts';
import { zonesOfCell } from './parts/root-lab.ts';
import type { Script } from './read-case.ts';
import type { Edition } from './root-history.ts';

/** The addresses that a letter gets when it is renumbered for the nth time. */
const newAddresses = (letter: string, nth: number) => labAddresses(131 + 20 * nth + LETTERS.indexOf(letter));

/** The addresses that renumbering has given letters by this edition. */
export const addressesIn = ({ renumbered }: Edition): Record<string, string[]> =>
  Object.fromEntries(Object.entries(renumbered).map(([letter, nth]) => [letter, newAddresses(letter, nth)]));

/** Every address that each letter has had by this edition. */
export const lettersIn = ({ renumbered }: Edition): typeof ROOT_ADDRESSES =>
  Object.fromEntries(
    Object.entries(ROOT_ADDRESSES).map(([letter, { real, alternative }]) => {
      const later = Array.from({ length: renumbered[letter] ?? 0 }, (_, index) =>
        newAddresses(letter, index + 1),
      );
      return [letter, { real, alternative: [...alternative, ...later.flat()] }];
    }),
  );

/** What makes this version of the root's zones. */
export function changesOf({ story, zones }: Script, number: number, cell: Cell): ZoneChanges {
  const { edition: index, signedAt } = story.root.version(number);
  const edition = story.root.editions[index] as Edition;
  const moves = sum(Object.values(edition.renumbered));
  const first = Number(cell.source.records.find(({ type }) => type === 'SOA')?.data.split(' ')[2]);
  const rootKeys = [...story.keys].map(([name, key]) => {
    const published = edition.publish.includes(name);
    const revoked = published && edition.revoke.includes(name);
    // A revocation counts only if the key itself signs it (RFC 5011, section 2.1).
    return { ...key, published, revoked, signs: revoked || edition.sign.includes(name) };
  });
  return {
    ...{ zones, rootKeys, edits: edition.edits, addresses: addressesIn(edition) },
    records: story.probes.records,
    zonemd: edition.zonemd,
    signedAt: story.hasClock ? signedAt : undefined,
    serial: (first + number) % 2 ** 32,
    serverZoneSerial: 1 + (story.hasClock ? number : moves),
  };
}

/** What a root holds depends on the scheme and the root zone, so these mistakes show only now. */
function checkRemovals({ edits, place }: Edition, before: ZoneSet, cell: Cell): void {
  const { remove = [] } = (place && edits.at(-1)) ?? {};
  const records = remove.length > 0 ? parseLdnsOutput(before.zones[0]?.text ?? '') : [];
  for (const [index, { name, type }] of remove.entries()) {
    if (records.some((one) => (type ? one.name === name && one.type === type : isAtOrUnder(one.name, name))))
      continue;
    throw new InputError(
      `${place?.at('remove', index).where}: Under scheme ${cell.scheme.id} the root has no ${name}${type ? ` ${type}` : ''} to remove.`,
    );
  }
}

const known = new WeakMap<Script, Map<string, Promise<ZoneSet[]>>>();

async function signEditions(script: Script, cell: Cell): Promise<ZoneSet[]> {
  const taken = script.zones.find(({ origin }) =>
    [...serverZones(cell.scheme), cell.scheme.parent].includes(origin),
  );
  if (taken)
    throw new InputError(
      `zones: under scheme ${cell.scheme.id} the root servers' names need ${taken.origin}`,
    );
  const sets: ZoneSet[] = [];
  const { editions, versions } = script.story.root;
  for (const [index, edition] of editions.entries()) {
    const number = versions.findIndex((version) => version.edition === index);
    const before = sets.at(-1);
    if (before) checkRemovals(edition, before, cell);
    sets.push(await zonesOfCell(cell, changesOf(script, number, cell)));
  }
  return sets;
}

/** The zones of each edition, as they were first signed. The last cell's are kept, since a cell is described many times over. */
export function zonesOfEditions(script: Script, cell: Cell): Promise<ZoneSet[]> {
  const key = JSON.stringify([cell.scheme, cell.source.id, cell.conditions, cell.backend.name]);
  const sets = known.get(script)?.get(key) ?? signEditions(script, cell);
  known.set(script, new Map([[key, sets]]));
  return sets;
}
