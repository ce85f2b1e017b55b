// The faults of `network` steps have tables of their own, so they come and go without touching a cell's conditions.

import { isDeepStrictEqual } from 'node:util';
import { familyOf } from '../../common/address-pair.ts';
import { unique } from '../../common/collections.ts';
import type { NetworkFault } from '../definition/steps/network.ts';
import type { Delays } from '../lab/delay/delay-path.ts';
import { CAPTURE_INTERFACE, GATEWAY } from '../lab/lab.ts';
import { NETWORKS } from '../lab/network.ts';
import { type Action, runScript } from '../runner/actions/action.ts';
import type { Scenario } from '../runner/scenario.ts';
import { resolversHost } from './parts/compose.ts';

/** A path fault is a fault of a `network` step, with the addresses that it applies to by now. */
export type PathFault = Omit<NetworkFault, 'addresses'> & { addresses: string[] };

const FAMILIES = [4, 6] as const;
const TOO_BIG = {
  4: 'icmp type destination-unreachable icmp code frag-needed',
  6: 'icmpv6 type packet-too-big',
};
const LATER_FRAGMENT = { 4: 'ip frag-off & 0x1fff != 0', 6: 'frag frag-off != 0' };

type Rule = (
  fault: PathFault,
  match: (end: 'saddr' | 'daddr') => string,
  ip: 4 | 6,
) => string | 0 | undefined;

const CHAINS: { table: 'inet' | 'netdev'; name: string; hook: string; rules: Rule[] }[] = [
  {
    // The capture comes first, so it shows the queries that are lost here.
    ...{ table: 'inet', name: 'queries', hook: 'filter hook prerouting priority -440' },
    rules: [
      ({ loss }, match) =>
        loss &&
        `${match('daddr')} ${loss < 100 ? `numgen random mod 10000 < ${Math.round(loss * 100)} ` : ''}drop`,
      ({ tcp }, match) => tcp && `${match('daddr')} tcp dport 53 drop`,
    ],
  },
  {
    // A response still has its server's own address here, so its connection tells the letter. The mark picks a route.
    ...{ table: 'inet', name: 'narrow', hook: 'filter hook prerouting priority -150' },
    rules: [
      ({ mtu }, match) => mtu && `ct direction reply ct original ${match('daddr')} meta mark set ${mtu}`,
    ],
  },
  {
    ...{ table: 'inet', name: 'too_big', hook: 'filter hook output priority 0' },
    rules: [({ icmp }, match, ip) => icmp && `${TOO_BIG[ip]} ct original ${match('daddr')} drop`],
  },
  {
    // The gateway joins fragments and cuts them anew, so only the egress hook sees them all. It comes before the capture.
    ...{
      table: 'netdev',
      name: 'fragments',
      hook: `filter hook egress device ${CAPTURE_INTERFACE} priority 0`,
    },
    rules: [({ fragments }, match, ip) => fragments && `${match('saddr')} ${LATER_FRAGMENT[ip]} drop`],
  },
];

function renderTable(table: 'inet' | 'netdev', faults: PathFault[]): string {
  // Of several marks the last stays, so the smallest MTU comes last.
  const widestFirst = faults.toSorted((a, b) => (b.mtu ?? 0) - (a.mtu ?? 0));
  const render = (rule: Rule) =>
    widestFirst.flatMap((fault) =>
      FAMILIES.flatMap((ip) => {
        const own = fault.addresses.filter((address) => familyOf(address) === ip);
        const match = (end: string) => `${ip === 4 ? 'ip' : 'ip6'} ${end} { ${own.join(', ')} }`;
        return (own.length > 0 && rule(fault, match, ip)) || [];
      }),
    );
  const chains = CHAINS.filter((chain) => chain.table === table).flatMap(({ name, hook, rules }) => {
    const lines = rules.flatMap(render);
    return lines.length > 0 ? [`chain ${name} {`, `type ${hook};`, ...lines, '}'] : [];
  });
  const title = `table ${table} rootlab_steps`;
  return [title, `delete ${title}`, `${title} {`, ...chains, '}\n'].join('\n');
}

export const renderPathRules = (faults: PathFault[]): string =>
  renderTable('inet', faults) + renderTable('netdev', faults);

function narrowRoutes(verb: 'add' | 'del', mtu: number): string[] {
  const { gateway, prefix } = NETWORKS.resolvers;
  return FAMILIES.flatMap((ip) => [
    `ip -${ip} route ${verb} ${gateway[ip].replace(/1$/, '0')}/${prefix[ip]} dev ${CAPTURE_INTERFACE} table ${mtu} mtu lock ${mtu}`,
    `ip -${ip} rule ${verb} fwmark ${mtu} table ${mtu}`,
  ]);
}

const defaultRoute = (verb: 'add' | 'del', ip: 4 | 6) =>
  `ip -${ip} route ${verb} default via ${NETWORKS.resolvers.gateway[ip]}`;

/** A server remembers a path's MTU for minutes. A box without `ip` keeps it. */
const FORGET_MTU = 'if command -v ip >/dev/null; then ip -4 route flush cache; ip -6 route flush cache; fi';

function addUpDelays(faults: PathFault[]): Delays {
  const delays: Delays = {};
  for (const { addresses, delay } of faults)
    for (const address of delay ? addresses : [])
      delays[address] = Math.round((delays[address] ?? 0) * 1000 + Number(delay) * 1e6) / 1000;
  return delays;
}

/** Gives the actions that take the lab from one set of faults to another. */
export function changePath(scenario: Scenario, before: PathFault[], after: PathFault[]): Action[] {
  scenario.lossy ||= after.some(
    ({ loss, tcp, mtu, fragments, icmp }) => loss || tcp || mtu || fragments || icmp,
  );
  if (after.some(({ delay }) => delay)) scenario.rootDelay ??= 0;
  const changes = <T>(pick: (fault: PathFault) => T | undefined) => {
    const [old = [], now = []] = [before, after].map(
      (faults) => unique(faults.flatMap((one) => pick(one) ?? [])) as T[],
    );
    return { added: now.filter((one) => !old.includes(one)), gone: old.filter((one) => !now.includes(one)) };
  };
  const [mtus, unrouted] = [changes(({ mtu }) => mtu), changes(({ route, family }) => route && family)];
  const script = (host: string, lines: string[]) =>
    lines.length > 0 ? [runScript(host, ['set -e', ...lines].join('\n'))] : [];
  const rules = renderPathRules(after);
  const servers = mtus.gone.length > 0 ? scenario.hosts.filter(({ network }) => network === 'servers') : [];
  const [oldDelays, delays] = [addUpDelays(before), addUpDelays(after)];
  return [
    ...(isDeepStrictEqual(oldDelays, delays) ? [] : [{ kind: 'delay' as const, delays }]),
    ...script(
      GATEWAY,
      mtus.added.flatMap((mtu) => narrowRoutes('add', mtu)),
    ),
    ...(rules === renderPathRules(before) ? [] : [runScript(GATEWAY, 'nft -f -', rules)]),
    ...script(
      GATEWAY,
      mtus.gone.flatMap((mtu) => narrowRoutes('del', mtu)),
    ),
    ...servers.flatMap(({ name }) => script(name, [FORGET_MTU])),
    ...script(resolversHost(scenario).name, [
      ...unrouted.added.map((ip) => defaultRoute('del', ip)),
      ...unrouted.gone.map((ip) => defaultRoute('add', ip)),
    ]),
  ];
}
