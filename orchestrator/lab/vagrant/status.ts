import { readGuestStatus } from './guest.ts';
import { readState, type VmState } from './state.ts';

export interface MachineStatus {
  name: string;
  state: 'up' | 'not provisioned' | 'down';
  system?: string;
}

export function describeProvider({ provider, emulated, private: ours, uri }: VmState): string {
  if (provider !== 'libvirt') return provider;
  return `libvirt (${ours ? 'private libvirtd' : uri}, ${emulated ? 'emulation' : 'KVM'})`;
}

/** Asks the machines themselves, which is quicker than asking Vagrant and says more. */
export async function readStatus(): Promise<MachineStatus[]> {
  const state = readState();
  if (!state) return [];
  const ask = async (name: string): Promise<MachineStatus> => {
    const guest = await readGuestStatus(state, name);
    if (!guest) return { name, state: 'down' };
    return { name, state: guest.stamp ? 'up' : 'not provisioned', system: guest.system };
  };
  return Promise.all(state.machines.map(({ name }) => ask(name)));
}
