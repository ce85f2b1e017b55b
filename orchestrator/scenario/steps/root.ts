import { checkKeyNames } from '../../definition/keys.ts';
import type { Location } from '../../definition/location.ts';
import { readRecords } from '../../definition/records.ts';
import type { RootChange } from '../../definition/steps/root.ts';
import type { PlanState } from '../plan.ts';
import type { Planner } from './context.ts';

/** This is the TTL of a delegation. */
const DEFAULT_TTL = 172_800;

export async function readEdit(
  { remove = [], records }: Pick<RootChange, 'remove' | 'records'>,
  location: Location,
) {
  for (const [index, { name, type = 'SOA' }] of remove.entries()) {
    if (['RRSIG', 'NSEC'].includes(type) || (name === '.' && ['SOA', 'DNSKEY'].includes(type)))
      location
        .at('remove', index)
        .addError(`The lab makes the root's ${type} records, so they cannot be removed.`);
  }
  return {
    remove,
    add: await readRecords(records, { origin: '.', ttl: DEFAULT_TTL }, location.at('records')),
  };
}

/** The signer lets keys of one role do the work of the other when that has none, which few authors expect. */
function noteMissingRole(signers: string[], { keys, notes }: PlanState, location: Location): void {
  const roles = new Set(signers.flatMap((name) => keys.get(name)?.role ?? []));
  if (roles.size !== 1) return;
  const note = roles.has('ksk')
    ? 'While no ZSK signs the root, its KSK signs all of its records, so they still validate.'
    : 'While no KSK signs the root, its ZSK signs the DNSKEY set too.';
  notes.add(note);
  if (roles.has('ksk')) location.addWarning(`${note} To break them, let a ZSK sign that is not published.`);
}

/** Publishes a revision with this change. */
export async function changeRoot(change: RootChange, state: PlanState, location: Location) {
  const { root, keys, now } = state;
  const { newest } = root;
  const { publish = newest.publish, sign = newest.sign, revoke = newest.revoke } = change;
  for (const key of ['publish', 'sign', 'revoke'] as const)
    checkKeyNames(change[key], keys, location.at(key));
  for (const name of change.revoke?.filter((one) => keys.has(one) && !publish.includes(one)) ?? [])
    location.at('revoke').addError(`The key "${name}" is not published, so it cannot be revoked.`);
  if (change.sign) noteMissingRole(sign, state, location.at('sign'));
  const [edits, { zonemd = newest.zonemd }] = [[...newest.edits, await readEdit(change, location)], change];
  root.publish({ edits, publish, sign, revoke, zonemd, location }, now, change.letters);
}

export const root: Planner<'root'> = async ({ root: change }, { state, location }) => {
  await changeRoot(change, state, location.at('root'));
  const served = state.root.settle();
  return { compile: (context) => context.root.moveTo(served) };
};
