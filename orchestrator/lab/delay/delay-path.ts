// A delayed packet takes a detour on the gateway. Just after the capture has seen it, a rule sends it down a veth.
// The relay at the other end sends it back when it is due, and it is routed as usual. The rule moves the packet
// and does not copy it, so a change of the delays loses and doubles none.

import { familyOf } from '../../../common/address-pair.ts';
import { CAPTURE_INTERFACE } from '../lab.ts';

/** The milliseconds that are added to a round trip, by the address that a resolver sends to. */
export type Delays = Record<string, number>;

/** Each cell has a path of its own through the relay. */
export interface DelayPath {
  /** This number differs between the cells of a lab. */
  number: number;
  /** The cell's addresses on the resolvers' network. */
  sources: string[];
}

/** Matches the interfaces on which the resolvers' packets reach the gateway, delayed or not. */
export const FROM_RESOLVERS = `iifname "${CAPTURE_INTERFACE}*"`;

const returnEnd = ({ number }: DelayPath) => `${CAPTURE_INTERFACE}-late${number}`;

export const relayEnd = ({ number }: DelayPath): string => `relay${number}`;

/** The shell script that makes the veth. */
export function renderDelayPath(path: DelayPath): string {
  const [late, relay] = [returnEnd(path), relayEnd(path)];
  const commands = [
    `link add ${late} address $mac type veth peer name ${relay}`,
    // Without an address, neither end sends anything of its own.
    ...[late, relay].flatMap((end) => [`link set ${end} addrgenmode none`, `link set ${end} up`]),
  ];
  return [
    // The frames come back unchanged, so they must find the hardware address that they were sent to.
    `set -- $(ip -brief link show dev ${CAPTURE_INTERFACE}); mac=$3`,
    `printf '%s\\n' "${commands.join('\n')}" | ip -batch -`,
    // The way back to a resolver is not the way that its packets come in.
    ...['all', late].map((name) => `echo 0 >/proc/sys/net/ipv4/conf/${name}/rp_filter`),
  ].join('\n');
}

/** A line of the relay's input. */
export const renderDelays = (delays: Delays): string =>
  `${Object.entries(delays)
    .map(([address, ms]) => `${address} ${Math.round(ms * 1000)}`)
    .join(' ')}\n`;

/** For `nft -f`. It replaces the path's earlier rules in one step. */
export function renderDelayRules(path: DelayPath, delays: Delays): string {
  const targets = Object.keys(delays).filter((address) => delays[address]);
  const rules = ([4, 6] as const).flatMap((ip) => {
    const [from, to] = [path.sources, targets].map((all) =>
      all.filter((address) => familyOf(address) === ip).join(', '),
    );
    const header = ip === 4 ? 'ip' : 'ip6';
    return from && to
      ? `${header} saddr { ${from} } ${header} daddr { ${to} } fwd to "${returnEnd(path)}"`
      : [];
  });
  const table = `table netdev rootlab_delay_${path.number}`;
  const hook = `type filter hook ingress device ${CAPTURE_INTERFACE} priority 0;`;
  return [table, `delete ${table}`, `${table} {`, 'chain delay {', hook, ...rules, '}', '}\n'].join('\n');
}
