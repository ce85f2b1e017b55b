import { digest } from '../../common/digest.ts';
import { buildZones, type Zone, type ZoneOptions, type ZoneSet } from '../../zones/build.ts';
import type { ZoneChanges } from '../../zones/changes.ts';
import { cachePath } from '../paths.ts';
import type { RootVersion } from './actions/action.ts';

/** A recipe holds what all versions of a cell's zones have in common. */
export type ZoneRecipe = Omit<ZoneOptions, 'cacheDir' | 'changes'>;

/** Cells that are compiled one after another mostly have the same zones. */
const RECENT_SETS = 4;
const recentSets = new Map<string, Promise<ZoneSet>>();

export function signZones(recipe: ZoneRecipe, changes?: ZoneChanges): Promise<ZoneSet> {
  const options = { ...recipe, changes, cacheDir: cachePath('zones') };
  const key = digest({ ...options, source: recipe.source.id });
  const set = recentSets.get(key) ?? buildZones(options);
  recentSets.set(key, set);
  for (const old of [...recentSets.keys()].slice(0, -RECENT_SETS)) recentSets.delete(old);
  return set;
}

export const changesOfVersion = (
  revisions: ZoneChanges[],
  { revision, ...version }: RootVersion,
): ZoneChanges => ({
  ...revisions[revision],
  ...version,
});

/** Gives the zones that a letter serves. One server with every letter's zones would give false findings. */
export const zonesOfLetter = ({ zones }: ZoneSet, letter: string): Zone[] =>
  zones.filter(
    ({ origin, servedBy }) => origin === '.' || (Array.isArray(servedBy) && servedBy.includes(letter)),
  );
