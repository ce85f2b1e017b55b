// With `signatures: keep`, the lab serves a user's signed zone, and can change nothing in it.

import { resolve } from 'node:path';
import { InputError } from '../../common/input-error.ts';
import { type Anchor, readAnchors } from '../../zones/anchors.ts';
import { ksksValidAt, recordsOfKsk } from '../../zones/root-ksks.ts';
import { asSignedRoot, keysOf, type SignedRoot } from '../../zones/signed-root.ts';
import { loadRootSource, type RootSource } from '../../zones/source.ts';
import type { Definition } from '../definition/definition.ts';
import type { Location } from '../definition/location.ts';
import { PROBE } from '../definition/steps/ask.ts';
import type { Step } from '../definition/steps/index.ts';
import { expandHome } from '../home.ts';
import type { Cell } from '../study/plan.ts';
import type { CasePlan, Preloaded } from './plan.ts';
import type { Planner } from './steps/context.ts';

const CHANGING_KEYS = ['zones', 'root', 'ttl', 'keys', 'tlds'] as const;
const CHANGING_VERBS = ['root', 'renumber', 'scheme', 'copy', 'zone'];

const refuse = (location: Location, what: string) =>
  location.addError(`With "signatures: keep" the lab can add nothing to the root, so it takes no ${what}.`);

/** Gives the zone that a definition starts with, if it keeps its signatures. */
export function firstSignedRoot(
  definition: Definition,
  source: RootSource | undefined,
  top: Location,
  preloaded?: Preloaded,
): SignedRoot[] {
  if (!definition.signatures) return [];
  for (const key of CHANGING_KEYS.filter((one) => definition[one])) refuse(top.at(key), `"${key}"`);
  if (preloaded) return preloaded.roots.slice(0, 1);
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

/** Reads the text of an anchor file. Without one, it gives the real root's keys of that date. */
export function findAnchors(text: string | undefined, time: number, roots: SignedRoot[]): Anchor[] {
  if (text !== undefined) return readAnchors(text, time, roots.flatMap(keysOf));
  const real = ksksValidAt(new Date(time * 1000)).map(recordsOfKsk);
  if (real.length === 0)
    throw new InputError('The real root had no key at that date, so give an anchor file.');
  return real;
}

/** Finds the anchors of a definition that has a file of them, or a signed root. */
export function planAnchors({ definition: { anchor }, state, location }: CasePlan): void {
  const { signedRoots, start, preloaded } = state;
  if (anchor === 'none' || !(anchor?.file || signedRoots.length > 0)) return;
  if (anchor?.keys && !anchor.file) refuse(location.at('anchor', 'keys'), "key of the lab's");
  const { where } = anchor?.file ? location.at('anchor', 'file') : location;
  state.anchors =
    preloaded?.anchors ??
    location.source.problems.attempt(where, () => findAnchors(anchor?.file, start, signedRoots));
}

export const rootZone: Planner<'root-zone'> = async ({ 'root-zone': path }, { state, location }) => {
  const at = location.at('root-zone');
  if (state.signedRoots.length === 0) at.addError('A "root-zone" step needs "signatures: keep".');
  const load = () =>
    loadRootSource(resolve(location.source.baseDir, expandHome(path)), (doubt) => at.addWarning(doubt));
  try {
    state.signedRoots.push(
      state.preloaded?.roots[state.signedRoots.length] ?? asSignedRoot(await load(), path),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    at.addError(error.message);
  }
  state.root.publish({}, state.now);
  const served = state.root.settle();
  return { compile: ({ root }) => root.moveTo(served) };
};
