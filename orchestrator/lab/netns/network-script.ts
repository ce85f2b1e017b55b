import { both, familyOf } from '../../../common/address-pair.ts';
import { quote } from '../../../common/shell-quote.ts';
import { LAB_DIR } from '../../paths.ts';
import { CAPTURE_INTERFACE, GATEWAY, type Host } from '../lab.ts';
import { NETWORKS } from '../network.ts';

/** A port is one end of a link between a host and a switch. */
interface Port {
  host: string;
  device: string;
  network: Host['network'];
  addresses: string[];
  mtu: number;
  number: number;
}

const GATEWAY_DEVICES = { resolvers: CAPTURE_INTERFACE, servers: 'gs' };
const NETWORK_NAMES = ['resolvers', 'servers'] as const;

const macOf = (port: Port) =>
  `02:00:00:00:${port.number.toString(16).padStart(4, '0').replace(/^../, '$&:')}`;

function portsOf(hosts: Host[]): Port[] {
  const gateway = NETWORK_NAMES.map((network) => ({
    host: GATEWAY,
    device: GATEWAY_DEVICES[network],
    network,
    addresses: both(NETWORKS[network].gateway),
    mtu: 1500,
  }));
  const others = hosts.map(({ name, ...host }) => ({ ...host, host: name, device: 'eth0' }));
  return [...gateway, ...others].map((port, index) => ({ ...port, number: index + 1 }));
}

function switchCommands(ports: Port[], names: string[]): string[] {
  return [
    ...names.map((name) => `netns add ${name}`),
    ...NETWORK_NAMES.map((network) => `link add ${network} up type bridge mcast_snooping 0`),
    ...ports.map(
      (port) =>
        // The kernel delays the carrier of a veth by up to a second if both ends have the same index.
        // One segment at a time keeps captured TCP packets at the size that a wire would carry.
        `link add p${port.number} index ${100 + port.number} up master ${port.network} type veth ` +
        `peer name ${port.device} netns ${port.host} address ${macOf(port)} mtu ${port.mtu} gso_max_segs 1`,
    ),
  ];
}

function portCommands(port: Port, ports: Port[]): string[] {
  const { gateway, prefix } = NETWORKS[port.network];
  const firstV6 = port.addresses.find((address) => familyOf(address) === 6);
  const addresses = port.addresses.map((address) => {
    const base = `address add ${address}/${prefix[familyOf(address)]} dev ${port.device}`;
    if (familyOf(address) === 4) return base;
    // Deprecating the others makes the first address the default source, as it is in IPv4.
    return `${base} nodad${address === firstV6 ? '' : ' preferred_lft 0'}`;
  });
  // Permanent neighbours do not count against the kernel's table limit, which all labs share.
  const neighbours = ports
    .filter((other) => other.network === port.network && other !== port)
    .filter((other) => port.host === GATEWAY || other.host === GATEWAY)
    .flatMap((other) =>
      other.addresses.map((address) => `neighbour add ${address} lladdr ${macOf(other)} dev ${port.device}`),
    );
  const routes = port.host === GATEWAY ? [] : both(gateway).map((via) => `route add default via ${via}`);
  return [
    `link set ${port.device} addrgenmode none`,
    `link set ${port.device} up`,
    ...addresses,
    ...neighbours,
    ...routes,
  ];
}

const batch = (options: string, commands: string[]) =>
  `printf '%s\\n' ${quote(commands.join('\n'))} | ip ${options} -batch -`;

/**
 * Builds the lab from inside a fresh network namespace, which holds the two switches. Nothing here
 * links it to another namespace outside the lab, so there is no way out.
 */
export function renderNetworkScript(hosts: Host[], gatewayRules: string): string {
  const ports = portsOf(hosts);
  const names = [GATEWAY, ...hosts.map((host) => host.name)];
  const configure = (name: string) =>
    batch(`-netns ${name}`, [
      'link set lo up',
      ...ports.filter((port) => port.host === name).flatMap((port) => portCommands(port, ports)),
    ]);
  const forward = ['ipv4/ip_forward', 'ipv6/conf/all/forwarding'].map(
    (key) => `echo 1 >/proc/sys/net/${key}`,
  );
  return [
    'set -e',
    'mount -t tmpfs tmpfs /run',
    `mkdir ${LAB_DIR}`,
    'echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6',
    batch('', switchCommands(ports, names)),
    ...names.map(configure),
    `printf '%s' ${quote(gatewayRules)} |`,
    `  nsenter --net=/run/netns/${GATEWAY} sh -ec ${quote([...forward, 'exec nft -f -'].join('; '))}`,
  ].join('\n');
}
