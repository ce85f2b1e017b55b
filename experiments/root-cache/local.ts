import { type AddressPair, both, familyOf } from '../../common/address-pair.ts';
import { type Action, runScript } from '../../orchestrator/runner/actions/action.ts';
import { type Daemon, daemonDir, type Scenario } from '../../orchestrator/runner/scenario.ts';
import { allocateAddress, ensureHost, RESOLVERS_HOST } from '../../orchestrator/scenario/parts/compose.ts';
import { ownProgram } from '../../orchestrator/scenario/parts/own-program.ts';
import { serverDriver } from '../../orchestrator/software/drivers/index.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import { ROOT_ADDRESSES } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import { serverZones } from '../../zones/scheme.ts';
import type { CacheConfig } from './programs/cache.ts';

interface LocalRootContext {
  scenario: Scenario;
  cell: Cell;
  zones: ZoneSet;
  /** This is the root server that it asks. */
  root: AddressPair;
}

/** A local root answers a resolver's root queries on the resolver's own host. */
export interface LocalRoot {
  note: string;
  launch(context: LocalRootContext, name: string, address: AddressPair): Omit<Daemon, 'name' | 'host'>;
}

export const LOCAL_ROOTS: Record<string, LocalRoot> = {
  loopback: {
    note: "loopback: each resolver has a Knot DNS secondary of the root on its own host. Its root queries are redirected there; no resolver's own RFC 8806 feature is used.",
    launch({ cell, root }, name, address) {
      const build = cell.software.helper;
      // Queries for the root servers' own zone go to the same addresses, and so are redirected too.
      const zones = ['.', ...serverZones(cell.scheme)].map((origin) => ({ origin, file: '' }));
      const options = { dir: daemonDir(name), addresses: both(address), zones, settings: {} };
      return { build, ...serverDriver(build).launch(build, { ...options, secondaryOf: root[4] }) };
    },
  },
  cache: {
    note: "cache: the root data cache is rootlab's own program, written from the draft. Each resolver has one, and its root queries are redirected there.",
    launch: ({ scenario, cell, zones, root }, name, address) =>
      ownProgram(scenario, 'root-data-cache', name, {
        address,
        root,
        trustAnchor: zones.trustAnchor.dnskey,
        passedOn: serverZones(cell.scheme),
      } satisfies CacheConfig),
  },
};

/** Both ends are addresses of one host, so these queries cross only its loopback interface. */
function renderRedirects(pairs: { from: AddressPair; to: AddressPair }[]): string {
  const roots = Object.values(ROOT_ADDRESSES).flatMap(({ real, alternative }) => [...real, ...alternative]);
  const rules = ([4, 6] as const).flatMap((ip) => {
    const header = ip === 4 ? 'ip' : 'ip6';
    const set = roots.filter((address) => familyOf(address) === ip).join(', ');
    return pairs.map(
      ({ from, to }) => `${header} saddr ${from[ip]} ${header} daddr { ${set} } dnat ${header} to ${to[ip]}`,
    );
  });
  const hook = 'type nat hook output priority -100;';
  return ['table inet rootlab_local {', 'chain redirects {', hook, ...rules, '}', '}\n'].join('\n');
}

/** A secondary listens before it has its zones. */
function awaitZones(addresses: AddressPair[], zones: string[]): Action {
  const queries = addresses.flatMap((address) => zones.map((zone) => `-q ${zone} SOA @${address[4]}`));
  const count = `kdig +norec +retry=0 +timeout=1 +short ${queries.join(' ')} 2>/dev/null | grep -c '^[^;]'`;
  const failure = 'A local copy or cache of the root never answered for its zones.';
  return {
    kind: 'await',
    host: RESOLVERS_HOST,
    condition: `[ $(${count}) -ge ${queries.length} ]`,
    pause: 0.1,
    failure,
  };
}

/**
 * Gives each resolver its own, since a shared one would let them warm it for each other. It has its own
 * addresses, so the capture shows what it sends to the root. Gives their names, by resolver.
 */
export function addLocalRoots(context: LocalRootContext, kind: LocalRoot): Record<string, string> {
  const { scenario, cell } = context;
  const host = ensureHost(scenario, RESOLVERS_HOST);
  const pairs = scenario.resolvers.map((resolver) => {
    const name = `${cell.case}-${resolver.name}`;
    const address = allocateAddress(scenario, host);
    const daemon = { ...kind.launch(context, name, address), name, host: host.name, address };
    if (daemon.build && !host.builds.includes(daemon.build)) host.builds.push(daemon.build);
    scenario.supporting.push(daemon);
    scenario.record.others[name] = both(address);
    return { resolver: resolver.name, name, from: resolver.address, to: address };
  });
  scenario.record.notes.push(kind.note);
  scenario.beforeResolvers = [
    runScript(RESOLVERS_HOST, 'nft -f -', renderRedirects(pairs)),
    awaitZones(
      pairs.map(({ to }) => to),
      ['.', ...serverZones(cell.scheme)],
    ),
  ];
  return Object.fromEntries(pairs.map(({ resolver, name }) => [resolver, name]));
}
