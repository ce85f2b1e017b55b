import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { InputError } from '../../../common/input-error.ts';
import { enterNetworkOf, runningLibvirtd, socketOf, startLibvirtd } from './private-libvirtd.ts';
import type { Log } from './run-tool.ts';
import type { VmState } from './state.ts';

const succeeds = async (program: string, ...args: string[]) =>
  !(await execa(program, args, { reject: false, stdin: 'ignore', timeout: 60_000 })).failed;

/** Vagrant's own setting decides. Without it, VirtualBox is taken only where it is the one that is installed. */
export async function chooseProvider(): Promise<VmState['provider']> {
  const asked = process.env.VAGRANT_DEFAULT_PROVIDER;
  if (asked === 'libvirt' || asked === 'virtualbox') return asked;
  if (asked)
    throw new InputError(`Unknown VAGRANT_DEFAULT_PROVIDER "${asked}". Choose from libvirt, virtualbox.`);
  return !(await succeeds('virsh', '--version')) && (await succeeds('VBoxManage', '--version'))
    ? 'virtualbox'
    : 'libvirt';
}

/** Gives the address of the host's own libvirtd, if it runs one that we may use. */
export async function findLibvirtd(): Promise<string | undefined> {
  const uri = process.env.LIBVIRT_DEFAULT_URI || 'qemu:///system';
  return (await succeeds('virsh', '--connect', uri, 'version')) ? uri : undefined;
}

function privateLibvirtd(): number {
  const pid = runningLibvirtd();
  if (!pid) throw new Error('The VMs are not running. Start them with "rootlab vm up".');
  return pid;
}

export const libvirtUri = (state: VmState): string =>
  state.private ? `qemu+unix:///system?socket=${socketOf(privateLibvirtd())}` : (state.uri ?? '');

/** Gives a command line that can reach the guests. */
export const inGuestNetwork = (state: VmState, argv: string[]): string[] =>
  state.private ? [...enterNetworkOf(privateLibvirtd()), ...argv] : argv;

export const providerRuns = (state: VmState): boolean => !state.private || runningLibvirtd() !== undefined;

export async function startProvider(state: VmState, log: Log): Promise<void> {
  if (providerRuns(state)) return;
  log('Starting a private libvirtd, in a network with no way out');
  await startLibvirtd();
}

/** A cloud machine may offer a KVM that lacks hardware support, such as PVM. An ordinary guest stops there as it boots. */
export const lacksVirtualisation = (uri: string, cpuinfo = readFileSync('/proc/cpuinfo', 'utf8')): boolean =>
  /^[\w+]+:\/\/\//.test(uri) && !/^flags\s*:.*\b(vmx|svm)\b/m.test(cpuinfo);

export async function emulates(state: VmState): Promise<boolean> {
  if (state.provider !== 'libvirt') return false;
  const uri = libvirtUri(state);
  const askForKvm = ['domcapabilities', '--virttype', 'kvm', '--arch', 'x86_64'];
  return lacksVirtualisation(uri) || !(await succeeds('virsh', '--connect', uri, ...askForKvm));
}
