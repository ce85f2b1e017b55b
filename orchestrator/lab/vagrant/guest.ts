import { execa } from 'execa';
import { digest, digestFolder } from '../../../common/digest.ts';
import { LAB_DIR, packagePath } from '../../paths.ts';
import { macsOf } from './machines.ts';
import { providerRuns } from './provider.ts';
import { claimSocketFolder, hasBooted, ssh } from './ssh.ts';
import type { Equipped, State } from './state.ts';

/** Where a guest mounts the trees. */
export const TREES_DIR = '/opt';

/** The guest's command that makes lab hosts and runs scripts on them. */
export const HOST_COMMAND = '/usr/local/sbin/rootlab-host';

/** What a machine says of itself once it is provisioned. */
export interface Guest {
  stamp: string;
  /** Such as `FreeBSD 14.2`. */
  system: string;
  /** The paths of the programs from its own packages, by driver. */
  programs: Record<string, string>;
}

/** The variables of provision.yml. The stamp changes whenever provisioning again could change something. */
export function provisionVariables(machine: Equipped) {
  const variables = {
    lab_dir: LAB_DIR,
    network_macs: macsOf(machine),
    software_trees: machine.trees,
    software_trees_dir: TREES_DIR,
    software_wanted: machine.wanted,
  };
  return { ...variables, stamp: digest([variables, digestFolder(packagePath('ansible'))]) };
}

/** Undefined if the machine does not answer, and empty if it has not been provisioned since it booted. */
export async function askGuest(state: State, machine: string): Promise<Partial<Guest> | undefined> {
  if (!providerRuns(state) || !hasBooted(machine)) return undefined;
  claimSocketFolder(state);
  const [program = '', ...args] = ssh(state, machine, ['cat /var/run/rootlab.json || echo "{}"']);
  const { failed, stdout } = await execa(program, args, { reject: false, stdin: 'ignore' });
  return failed ? undefined : JSON.parse(stdout.slice(stdout.indexOf('{')));
}

export const isCurrent = (machine: Equipped, guest?: Partial<Guest>): guest is Guest =>
  guest?.stamp === provisionVariables(machine).stamp;
