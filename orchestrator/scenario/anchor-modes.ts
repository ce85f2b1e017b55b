import type { Definition } from '../definition/definition.ts';
import type { Scenario } from '../runner/scenario.ts';
import { resolverDriver } from '../software/drivers/index.ts';

/** Gives how each resolver really holds the anchor that the file gives it. The notes say where that is not as asked. */
export function anchorModes({ resolvers, record }: Scenario, { anchor }: Definition) {
  if (!anchor) return undefined;
  if (resolvers.some(({ build }) => build.rootFolder)) {
    record.notes.push(
      "Under config: debian, each resolver held its anchors as its package does, and not in the experiment's mode. The experiment's anchor stood for KSK-2017, and a key with the tag 2024 for KSK-2024.",
    );
    return Object.fromEntries(resolvers.map(({ name }) => [name, 'packaged']));
  }
  const asked = anchor === 'none' ? anchor : (anchor.mode ?? 'static');
  const isStuck = (build: (typeof resolvers)[number]['build']) =>
    ['managed', 'read-only'].includes(asked) && !resolverDriver(build).followsKeys;
  if (resolvers.some(({ build }) => isStuck(build)))
    record.notes.push('A program without RFC 5011 kept a static anchor. The column "anchor" says which.');
  if (asked === 'read-only')
    record.notes.push(
      'A read-only anchor is simulated: the resolvers could write their files, but those were put back at each restart.',
    );
  return Object.fromEntries(resolvers.map(({ name, build }) => [name, isStuck(build) ? 'static' : asked]));
}
