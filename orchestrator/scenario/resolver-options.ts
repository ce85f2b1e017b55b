import type { ZoneSet } from '../../zones/build.ts';
import { isAddress, parseLdnsOutput } from '../../zones/records.ts';
import type { Definition } from '../definition/definition.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Build } from '../software/build.ts';
import type { ResolverOptions } from '../software/drivers/driver.ts';
import { equipForLocalRoot } from '../software/unpack.ts';
import type { Cell } from '../study/plan.ts';
import type { Study } from '../study/study.ts';
import { addFile } from './parts/compose.ts';
import { addCopyHost } from './parts/copy-host.ts';
import type { CasePlan } from './plan.ts';

/** Only names of plain letters and digits are taken, since they go into configs. */
function listServerAddresses(scenario: Scenario, { hints }: ZoneSet): ResolverOptions['serverAddresses'] {
  const glue = parseLdnsOutput(hints).filter((record) => isAddress(record) && /^[\w.-]+$/.test(record.name));
  scenario.record.notes.push(
    "The lab has no servers for the TLDs. A resolver that looks up the root servers' names through their TLD, as Knot Resolver does, got their addresses in its config.",
  );
  return glue.map(({ name, data }) => ({ name, address: data }));
}

/** Gives what a definition changes in the resolvers' configs, and says so in the cell's notes. */
export function resolverOptionsOf(
  scenario: Scenario,
  { definition, state }: CasePlan,
  cell: Cell,
  zones: ZoneSet,
) {
  const { anchor, 'hints-file': hints, 'resolver-options': resolver = {} } = definition;
  const options: Partial<ResolverOptions> = { ednsSize: resolver['edns-size'], minimise: resolver.minimise };
  if (state.hasTlds || state.workloadQueries > 0) options.largeCache = true;
  if (hints && cell.conditions.hints === 'file') {
    options.hintsFile = addFile(scenario, 'own.hints', hints);
    scenario.record.notes.push("The resolvers' hints file was the experiment's own.");
  }
  if (definition.signatures) options.serverAddresses = listServerAddresses(scenario, zones);
  const keepers = resolver['local-root'] ? cell.software.resolvers : [];
  const source =
    keepers.length > 0 || state.hasCopies ? addCopyHost(scenario, cell, zones, keepers) : undefined;
  if (keepers.length > 0) options.localRoot = source;
  if (anchor === 'none') options.validate = false;
  else if (anchor || state.anchors) {
    const names = [...state.keys.keys()];
    options.trustAnchor =
      state.anchors ?? zones.rootKeys.filter((_, at) => (anchor?.keys ?? ['ksk']).includes(names[at] ?? ''));
    options.anchorMode = (anchor?.mode ?? 'static') === 'static' ? 'static' : 'managed';
  }
  const changed = [
    anchor &&
      cell.conditions.config !== 'debian' &&
      (anchor === 'none' ? 'no validation' : `a ${anchor.mode ?? 'static'} trust anchor`),
    options.localRoot && 'a local root if their release can keep one',
    options.ednsSize && `an EDNS size of ${options.ednsSize}`,
    resolver.minimise === false && 'no QNAME minimisation',
  ].filter(Boolean);
  if (changed.length > 0)
    scenario.record.notes.push(
      `Whatever their config, the experiment gave the resolvers ${changed.join(' and ')}.`,
    );
  return options;
}

/** Gives the study's resolvers, with what these definitions' options need beside their programs. */
export async function equipResolvers(
  definitions: Definition[],
  study: Study,
): Promise<{ resolvers?: Build[] }> {
  if (!definitions.some((one) => one['resolver-options']?.['local-root'])) return {};
  const resolvers: Build[] = [];
  for (const choice of study.resolvers)
    resolvers.push(await equipForLocalRoot(await choice.provide(), console.error));
  return { resolvers };
}
