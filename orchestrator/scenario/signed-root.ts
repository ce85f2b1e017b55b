// With `signatures: keep`, the lab serves a user's signed zone, and can change nothing in it.

import { resolve } from 'node:path';
import { InputError } from '../../common/input-error.ts';
import { readAnchors } from '../../zones/anchors.ts';
import { ksksValidAt, recordsOfKsk } from '../../zones/root-ksks.ts';
import { asSignedRoot, keysOf, type SignedRoot } from '../../zones/signed-root.ts';
import { loadRootSource, type RootSource } from '../../zones/source.ts';
import type { Definition } from '../definition/definition.ts';
import type { Location } from '../definition/location.ts';
import { PROBE } from '../definition/steps/ask.ts';
import type { Step } from '../definition/steps/index.ts';
import { expandHome } from '../home.ts';
import type { Cell } from '../study/plan.ts';
import type { CasePlan } from './plan.ts';
import type { Planner } from './steps/context.ts';

const CHANGING_KEYS = ['zones', 'root', 'ttl', 'keys'] as const;
const CHANGING_VERBS = ['root', 'renumber', 'scheme', 'copy'];

const refuse = (location: Location, what: string) =>
  location.addError(`With "signatures: keep" the lab can add nothing to the root, so it takes no ${what}.`);

/** Gives the zone that a definition starts with, if it keeps its signatures. */
export function firstSignedRoot(
  definition: Definition,
  source: RootSource | undefined,
  top: Location,
): SignedRoot[] {
  if (!definition.signatures) return [];
  for (const key of CHANGING_KEYS.filter((one) => definition[one])) refuse(top.at(key), `"${key}"`);
  const {
    where,
    source: { problems },
  } = top.at('signatures');
  if (!source?.whole) return top.at('signatures').addError('"signatures: keep" needs a "root-zone".') ?? [];
  return problems.attempt(where, () => [asSignedRoot(source, 'The root zone')]) ?? [];
}

export function checkKeepsRoot(step: Step, location: Location): void {
  for (const verb of CHANGING_VERBS.filter((one) => one in step)) refuse(location, `"${verb}" step`);
  if ('ask' in step && step.ask?.some(({ name }) => name === PROBE)) refuse(location.at('ask'), '"probe"');
}

export function checkCellFits({ scheme, conditions }: Cell): void {
  const fault =
    (scheme.id !== '5.1' && `scheme ${scheme.id}`) ||
    (conditions.addresses !== 'real' && `"addresses: ${conditions.addresses}"`) ||
    (conditions.clock === 'skewed' && '"clock: skewed". Set the date with "start"');
  if (fault)
    throw new InputError(
      `A root zone that keeps its signatures is served as it is, so it cannot have ${fault}.`,
    );
}

/** Reads the definition's file of anchors. Under a signed root, the default is the real root's keys of that date. */
export function planAnchors({ definition: { anchor }, state, location }: CasePlan): void {
  if (anchor === 'none') return;
  const { signedRoots, start } = state;
  if (anchor?.file) {
    const read = () => readAnchors(anchor.file ?? '', start, signedRoots.flatMap(keysOf));
    state.anchors = location.source.problems.attempt(location.at('anchor', 'file').where, read);
  } else if (signedRoots.length > 0) {
    if (anchor?.keys) refuse(location.at('anchor', 'keys'), "key of the lab's");
    state.anchors = ksksValidAt(new Date(start * 1000)).map(recordsOfKsk);
    if (state.anchors.length === 0)
      location.addError('The real root had no key at that date, so give an anchor file.');
  }
}

export const rootZone: Planner<'root-zone'> = async ({ 'root-zone': path }, { state, location }) => {
  const at = location.at('root-zone');
  if (state.signedRoots.length === 0) at.addError('A "root-zone" step needs "signatures: keep".');
  try {
    const source = await loadRootSource(resolve(location.source.baseDir, expandHome(path)), (doubt) =>
      at.addWarning(doubt),
    );
    state.signedRoots.push(asSignedRoot(source, path));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    at.addError(error.message);
  }
  state.root.publish({}, state.now);
  const served = state.root.settle();
  return { compile: ({ root }) => root.moveTo(served) };
};
