import type { Definition } from '../definition/definition.ts';
import type { ResolverDaemon, Scenario } from '../runner/scenario.ts';
import { resolverDriver } from '../software/drivers/index.ts';

/** Gives how each resolver really holds the anchor that the file gives it. The notes say where that is not as asked. */
export function anchorModes({ resolvers, record }: Scenario, { anchor }: Definition) {
  const anchorless = resolvers.filter(({ build }) => !resolverDriver(build).takesAnchor(build));
  if (!anchor)
    return anchorless.length > 0
      ? Object.fromEntries(anchorless.map(({ name }) => [name, 'none']))
      : undefined;
  if (resolvers.some(({ build }) => build.rootFolder)) {
    record.notes.push(
      "Under config: debian, each resolver held its anchors as its package does, and not in the experiment's mode. The experiment's anchor stood for KSK-2017, and a key with the tag 2024 for KSK-2024.",
    );
    return Object.fromEntries(resolvers.map(({ name }) => [name, 'packaged']));
  }
  const asked = anchor === 'none' ? anchor : (anchor.mode ?? 'static');
  const modeOf = (one: ResolverDaemon) => {
    if (asked === 'none' || anchorless.includes(one)) return 'none';
    return resolverDriver(one.build).followsKeys ? asked : 'static';
  };
  if (asked !== 'static' && resolvers.some((one) => modeOf(one) === 'static'))
    record.notes.push('A program without RFC 5011 kept a static anchor. The column "anchor" says which.');
  // Each has a note of its own, so that a bundle can leave out those of other resolvers.
  for (const { name } of anchorless)
    record.notes.push(
      `${name} takes no trust anchor and cannot validate, so the root's keys do not affect it.`,
    );
  if (asked === 'read-only')
    record.notes.push(
      'A read-only anchor is simulated: the resolvers could write their files, but those were put back at each restart.',
    );
  return Object.fromEntries(resolvers.map((one) => [one.name, modeOf(one)]));
}
