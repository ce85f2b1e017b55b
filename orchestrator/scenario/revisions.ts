import { sum } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import { LETTERS, labAddresses, ROOT_ADDRESSES } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { ZoneChanges } from '../../zones/changes.ts';
import { serverZones } from '../../zones/scheme.ts';
import { zonesOfSignedRoot } from '../../zones/signed-root.ts';
import type { RootVersion } from '../runner/actions/action.ts';
import { changesOfVersion } from '../runner/root-zones.ts';
import type { Cell } from '../study/plan.ts';
import { checkRemovals, checkServed } from './check-zones.ts';
import { zonesOfCell } from './parts/root-lab.ts';
import type { CasePlan } from './plan.ts';
import type { RootRevision } from './root-history.ts';

/** Gives the addresses that a letter gets when it is renumbered for the nth time. */
const newAddresses = (letter: string, nth: number) => labAddresses(131 + 20 * nth + LETTERS.indexOf(letter));

/** Gives the addresses that renumbering has given letters by this revision. */
const addressesIn = ({ renumbered }: RootRevision): Record<string, string[]> =>
  Object.fromEntries(Object.entries(renumbered).map(([letter, nth]) => [letter, newAddresses(letter, nth)]));

/** Gives every address that each letter has had by this revision. */
export const lettersIn = ({ renumbered }: RootRevision): typeof ROOT_ADDRESSES =>
  Object.fromEntries(
    Object.entries(ROOT_ADDRESSES).map(([letter, { real, alternative }]) => {
      const later = Array.from({ length: renumbered[letter] ?? 0 }, (_, index) =>
        newAddresses(letter, index + 1),
      );
      return [letter, { real, alternative: [...alternative, ...later.flat()] }];
    }),
  );

/** Gives what each revision changes in a scheme's zones. */
export function revisionsOf({ state, zones }: CasePlan): ZoneChanges[] {
  const { records } = state.probes;
  return state.root.revisions.map((revision) => {
    const rootKeys = [...state.keys].map(([name, key]) => {
      const published = revision.publish.includes(name);
      const revoked = published && revision.revoke.includes(name);
      // A revocation counts only if the key itself signs it (RFC 5011, section 2.1).
      return { ...key, published, revoked, signs: revoked || revision.sign.includes(name) };
    });
    const { edits, zonemd, zoneChanges } = revision;
    const current = zones.map((zone) => revision.zones?.find(({ origin }) => origin === zone.origin) ?? zone);
    return {
      zones: current,
      zoneChanges,
      rootKeys,
      edits,
      addresses: addressesIn(revision),
      records,
      zonemd,
      tlds: state.hasTlds || undefined,
    };
  });
}

export function versionOf({ state }: CasePlan, number: number, cell: Cell): RootVersion {
  const { revision, signedAt } = state.root.version(number);
  const moves = sum(Object.values(state.root.revisions[revision]?.renumbered ?? {}));
  const first = Number(cell.source.records.find(({ type }) => type === 'SOA')?.data.split(' ')[2]);
  return {
    revision,
    signedAt: state.hasClock ? signedAt : undefined,
    serial: (first + number) % 2 ** 32,
    serverZoneSerial: 1 + (state.hasClock ? number : moves),
  };
}

async function signRevisions(plan: CasePlan, cell: Cell): Promise<ZoneSet[]> {
  if (plan.definition.signatures) return plan.state.signedRoots.map(zonesOfSignedRoot);
  const { scheme } = cell;
  const taken = plan.zones.find(({ origin }) => [...serverZones(scheme), scheme.parent].includes(origin));
  if (taken)
    throw new InputError(`zones: under scheme ${scheme.id} the root servers' names need ${taken.origin}`);
  const [sets, changes] = [[] as ZoneSet[], revisionsOf(plan)];
  const { revisions, versions } = plan.state.root;
  const { root } = plan.definition;
  // No letter serves the root without its first change. Only trust anchors and a check of removals can need it.
  const skipsFirst = root && !root.letters && !root.revoke && !root.remove;
  for (const [index, { edits, location }] of revisions.entries()) {
    if (index === 0 && skipsFirst) continue;
    const number = versions.findIndex(({ revision }) => revision === index);
    const edit = edits.at(-1);
    if (edit && location) checkRemovals(edit, sets.at(-1)?.zones[0], scheme.id, location);
    const set = await zonesOfCell(cell, changesOfVersion(changes, versionOf(plan, number, cell)));
    if (edit && location) checkServed(edit.add, set.zones[0], location.at('records'));
    sets.push(...(index === 1 && skipsFirst ? [set, set] : [set]));
  }
  for (const { origin, records = [] } of plan.zones)
    checkServed(
      records,
      sets[0]?.zones.find((zone) => zone.origin === origin),
      plan.location.at('zones'),
    );
  return sets;
}

const known = new WeakMap<CasePlan, Map<string, Promise<ZoneSet[]>>>();

/** Gives the zones of each revision as first signed. It keeps the last cell's, since a cell is compiled many times. */
export function zonesOfRevisions(plan: CasePlan, cell: Cell): Promise<ZoneSet[]> {
  const key = JSON.stringify([
    cell.scheme,
    cell.source.id,
    cell.conditions,
    cell.backend.name,
    cell.masksKeys,
  ]);
  const sets = known.get(plan)?.get(key) ?? signRevisions(plan, cell);
  known.set(plan, new Map([[key, sets]]));
  return sets;
}
