import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { both, familyOf } from '../../../common/address-pair.ts';
import { groupBy } from '../../../common/collections.ts';
import { LAB_DIR } from '../../paths.ts';
import { CAPTURE_INTERFACE, GATEWAY, type Host, type LabPlan } from '../lab.ts';
import { NETWORKS } from '../network.ts';
import { GATEWAY_VM, machineOf, safeName } from './machines.ts';
import { runTool } from './run-tool.ts';
import { statePath } from './state.ts';

/** The gateway's rules travel with the cell's files, under this name. */
const RULES_FILE = '.gateway.nft';

/** Puts a cell's files and rules in one archive, since each file would cost Ansible seconds. Returns its path. */
export async function packFiles({ files, gatewayRules }: LabPlan): Promise<string> {
  const [dir, archive] = [statePath('cell'), statePath('cell.tar.gz')];
  rmSync(dir, { recursive: true, force: true });
  for (const [name, content] of Object.entries({ ...files, [RULES_FILE]: gatewayRules })) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  await runTool({ name: "pack the cell's files", argv: ['tar', '-c', '-z', '-f', archive, '-C', dir, '.'] });
  return archive;
}

function link(
  host: string,
  name: string,
  { network, addresses, mtu }: Pick<Host, 'network' | 'addresses' | 'mtu'>,
) {
  const { gateway, prefix } = NETWORKS[network];
  return {
    host: safeName(host),
    network,
    interface: name,
    mtu,
    addresses: addresses.map((address) => `${address}/${prefix[familyOf(address)]}`),
    routers: host === GATEWAY ? [] : both(gateway),
  };
}

const gatewayLink = (name: string, network: Host['network']) =>
  link(GATEWAY, name, { network, addresses: both(NETWORKS[network].gateway), mtu: 1500 });

function clockOf(machine: string, hosts: Host[]): number | undefined {
  const times = new Set(hosts.map((host) => host.clock && Math.floor(host.clock.getTime() / 1000)));
  if (times.size > 1) {
    throw new Error(
      `${hosts.map((host) => host.name).join(' and ')} share ${machine}, so their clocks cannot differ.`,
    );
  }
  return [...times][0];
}

/** Gives the variables of cell.yml, for each machine that the cell uses. */
export function cellVariables(hosts: Host[], archive: string): Record<string, object> {
  const machines = [...groupBy(hosts, (host) => machineOf(host).name)].map(([machine, own]) => {
    const links = own.map((host) => link(host.name, 'lab0', host));
    return [machine, { cell_archive: archive, cell_links: links, cell_clock: clockOf(machine, own) }];
  });
  return {
    [GATEWAY_VM.name]: {
      cell_archive: archive,
      cell_links: [gatewayLink(CAPTURE_INTERFACE, 'resolvers'), gatewayLink('gs', 'servers')],
      gateway_host: GATEWAY,
      gateway_rules: `${LAB_DIR}/${RULES_FILE}`,
    },
    ...Object.fromEntries(machines),
  };
}
