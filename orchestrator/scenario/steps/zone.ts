import type { ExtraZone } from '../../../zones/changes.ts';
import type { Location } from '../../definition/location.ts';
import { readName } from '../../definition/values.ts';
import { fitsPadding, type GivenZone, PADDING_RULE } from '../../definition/zones.ts';
import { checkServed } from '../check-zones.ts';
import { planZone } from '../zones.ts';
import type { PlanContext, Planner } from './context.ts';

async function changeZone(
  origin: string,
  change: GivenZone,
  { state, definition }: PlanContext,
  location: Location,
) {
  const earlier = state.zones.get(origin);
  if (!earlier) return location.addError(`${origin} is not one of "zones", so it cannot be changed.`);
  const given = { ...earlier.given, ...change };
  if (!fitsPadding(given)) location.addError(`${origin}: ${PADDING_RULE}.`);
  const {
    signing,
    algorithm,
    keys,
    dsOf = { signing, algorithm, keys },
    ds = signing !== 'unsigned',
  } = earlier.zone;
  const zone: ExtraZone = {
    ...(await planZone(origin, given, definition, location)),
    ...(change.ds === undefined && { ds, dsOf }),
  };
  state.zones.set(origin, { given, zone });
  return { zone, location };
}

/** The parent may be the root, so each change is a revision of the root too. */
export const zone: Planner<'zone'> = async ({ zone: changes }, context) => {
  const { state, location } = context;
  const changed: { zone: ExtraZone; location: Location }[] = [];
  if (Object.keys(changes).length === 0)
    location.at('zone').addError('Name a zone, as in { shop: { signing: bogus } }.');
  for (const [key, change] of Object.entries(changes)) {
    const one = await changeZone(
      readName(key) ?? JSON.stringify(key),
      change,
      context,
      location.at('zone', key),
    );
    if (one) changed.push(one);
  }
  const zones = [...state.zones.values()].map(({ zone }) => zone);
  state.root.publish(
    { zones, zoneChanges: (state.root.newest.zoneChanges ?? 0) + 1, location: undefined },
    state.now,
  );
  const served = state.root.settle();
  return {
    async compile({ root }) {
      const actions = root.moveTo(served);
      const { zones: signed } = await root.sign(() => ({}));
      for (const { zone, location } of changed)
        checkServed(
          zone.records ?? [],
          signed.find(({ origin }) => origin === zone.origin),
          location.at('records'),
        );
      return actions;
    },
  };
};
