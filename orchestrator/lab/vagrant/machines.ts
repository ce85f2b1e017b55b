import { digest } from '../../../common/digest.ts';
import { GATEWAY, type Host, type HostNeeds } from '../lab.ts';

/** A machine is a VM, which holds any number of a cell's hosts. */
export interface Machine {
  name: string;
  /** A machine without a box uses the local Debian box. */
  box?: string;
  /** The memory is in MiB. */
  memory: number;
  cpus: number;
  networks: Host['network'][];
}

export const GATEWAY_VM: Machine = {
  name: 'gateway-vm',
  memory: 512,
  cpus: 1,
  networks: ['resolvers', 'servers'],
};
export const RESOLVERS_VM: Machine = { name: 'resolvers-vm', memory: 1536, cpus: 2, networks: ['resolvers'] };
const SERVERS_VM: Machine = { name: 'servers-vm', memory: 512, cpus: 1, networks: ['servers'] };
const ROOT_VM: Machine = { name: 'root-vm', memory: 2048, cpus: 1, networks: ['servers'] };

export const BASE_MACHINES = [GATEWAY_VM, RESOLVERS_VM, SERVERS_VM, ROOT_VM];

/** Gives a name that is safe for Vagrant, a network namespace and a jail. Different texts get different names. */
export function safeName(text: string): string {
  if (/^[a-z0-9][a-z0-9-]{0,31}$/.test(text)) return text;
  const words = text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return [...words, ''].join('-').slice(0, 26) + digest(text, 6);
}

/** Gives the machines that a host with these needs may be put on, before its name is known. */
export function candidatesFor({ network, box }: HostNeeds): [Machine, ...Machine[]] {
  if (network === 'resolvers') return [RESOLVERS_VM];
  return box ? [{ ...ROOT_VM, name: `root-${safeName(box)}-vm`, box }] : [ROOT_VM, SERVERS_VM];
}

export function machineOf(host: Host): Machine {
  return host.name === 'helper' && !host.box ? SERVERS_VM : candidatesFor(host)[0];
}

/** Gives the name of the machine that holds each host of a cell, the gateway too. */
export function placeHosts(hosts: Host[]): Map<string, string> {
  return new Map([
    [GATEWAY, GATEWAY_VM.name],
    ...hosts.map((host) => [host.name, machineOf(host).name] as const),
  ]);
}

/** Gives the machine's hardware address on each of its networks. Guests find their interfaces by these. */
export function macsOf({ name, networks }: Machine): Record<string, string> {
  const mac = (network: string) => `02${digest([name, network], 10)}`.replace(/..(?!$)/g, '$&:');
  return Object.fromEntries(networks.map((network) => [network, mac(network)]));
}
