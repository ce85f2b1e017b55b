import { execa } from 'execa';
import { digest, digestFolder } from '../../../common/digest.ts';
import { LAB_DIR, packagePath } from '../../paths.ts';
import type { Build } from '../../software/build.ts';
import { FAMILIES } from '../../software/drivers/index.ts';
import { macsOf } from './machines.ts';
import { providerRuns } from './provider.ts';
import { runTool, ToolError } from './run-tool.ts';
import { checkSocketFolder, hasBooted, ssh } from './ssh.ts';
import type { MachineWithSoftware, VmState } from './state.ts';

/** This is where a guest mounts the trees. */
export const TREES_DIR = '/opt';

/** This is the guest's command that makes lab hosts and runs scripts on them. */
export const HOST_COMMAND = '/usr/local/sbin/rootlab-host';

/** A provisioned machine keeps this in /var/run/rootlab.json. */
export interface GuestStatus {
  stamp: string;
  /** This is a name such as `FreeBSD 14.2`. */
  system: string;
  /** These are the paths of the programs from its own packages, by driver. */
  programs: Record<string, string>;
}

/** Gives the variables of provision.yml. The stamp changes whenever provisioning again could change something. */
export function provisionVariables(machine: MachineWithSoftware) {
  const variables = {
    lab_dir: LAB_DIR,
    network_macs: macsOf(machine),
    software_trees: machine.trees,
    software_trees_dir: TREES_DIR,
    software_wanted: machine.wanted,
  };
  return { ...variables, stamp: digest([variables, digestFolder(packagePath('ansible'))]) };
}

/** Gives nothing if the machine does not answer, and an empty status if it is not provisioned since it booted. */
export async function readGuestStatus(
  state: VmState,
  machine: string,
): Promise<Partial<GuestStatus> | undefined> {
  if (!providerRuns(state) || !hasBooted(machine)) return undefined;
  checkSocketFolder(state);
  const [program = '', ...args] = ssh(state, machine, ['cat /var/run/rootlab.json || echo "{}"']);
  const { failed, stdout } = await execa(program, args, { reject: false, stdin: 'ignore' });
  return failed ? undefined : JSON.parse(stdout.slice(stdout.indexOf('{')));
}

export const isCurrent = (machine: MachineWithSoftware, guest?: Partial<GuestStatus>): guest is GuestStatus =>
  guest?.stamp === provisionVariables(machine).stamp;

/** Gives the builds that a guest has from its own packages, with versions read from the programs. */
export async function readOwnBuilds(state: VmState, machine: string, guest: GuestStatus): Promise<Build[]> {
  const builds: Build[] = [];
  for (const family of FAMILIES) {
    const program = guest.programs[family.name];
    if (!program || !family.version) continue;
    const argv = ssh(state, machine, [program, family.version.flag]);
    const said = await runTool({ name: `read the version of ${family.name}`, argv, host: machine });
    const version = family.version.pattern.exec(said)?.[1];
    if (!version)
      throw new ToolError(`${program} on ${machine} gave no version. It said: ${said.split('\n')[0]}`);
    const [id, fingerprint] = [`${family.name}-${version}`, digest([guest.system, said])];
    builds.push({ id, driver: family.name, version, origin: guest.system, fingerprint, tree: '/', program });
  }
  return builds;
}
