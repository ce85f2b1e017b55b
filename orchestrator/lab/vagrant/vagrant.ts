import { packagePath } from '../../paths.ts';
import { readVagrantFailure } from './failures.ts';
import { macsOf } from './machines.ts';
import { inGuestNetwork, libvirtUri } from './provider.ts';
import { type Log, runTool } from './run-tool.ts';
import { labName, statePath, type VmState, writeStateFile } from './state.ts';

const QUIET = { VAGRANT_CHECKPOINT_DISABLE: '1', VAGRANT_NO_COLOR: '1' };

/** Writes the file that the Vagrantfile reads. */
function writeMachines(state: VmState): string {
  const machines = state.machines.map((machine) => {
    const { name, box = labName(), memory, cpus } = machine;
    return { name, box, memory, cpus, networks: macsOf(machine) };
  });
  const libvirt = { uri: libvirtUri(state), private: state.private, kvm: !state.emulated };
  return writeStateFile('machines.json', JSON.stringify({ name: labName(), libvirt, machines }, null, 2));
}

/** Runs a Vagrant command on some of our machines. */
export function vagrant(state: VmState, args: string[], machines: string[], onLine?: Log): Promise<string> {
  return runTool({
    name: `vagrant ${args[0]}`,
    argv: inGuestNetwork(state, ['vagrant', ...args, ...machines]),
    env: {
      ...QUIET,
      VAGRANT_CWD: packagePath('vagrant'),
      VAGRANT_DOTFILE_PATH: statePath('vagrant'),
      VAGRANT_DEFAULT_PROVIDER: state.provider,
      ROOTLAB_MACHINES: writeMachines(state),
    },
    host: machines.join(', '),
    readFailure: readVagrantFailure,
    onLine,
  });
}

/** Runs `vagrant box`, on the host's own network so that it can download. */
export function vagrantBox(args: string[], host?: string): Promise<string> {
  return runTool({
    name: `vagrant box ${args[0]}`,
    argv: ['vagrant', 'box', ...args],
    env: { ...QUIET, VAGRANT_CWD: statePath() },
    host,
    readFailure: readVagrantFailure,
  });
}
