import { rmSync } from 'node:fs';
import { removeLocalBox } from './box.ts';
import { removeLeftovers } from './leftovers.ts';
import { lockMachines } from './lock.ts';
import { stopLibvirtd } from './private-libvirtd.ts';
import { startProvider } from './provider.ts';
import { type Log, ToolError } from './run-tool.ts';
import { disconnect } from './ssh.ts';
import { namesOf, readState, statePath, type VmState } from './state.ts';
import { vagrant } from './vagrant.ts';

async function destroy(state: VmState, log: Log): Promise<void> {
  const names = namesOf(state.machines);
  if (names.length === 0) return;
  // Even if the VMs ended with their libvirtd, only this takes them off Vagrant's list of machines.
  await startProvider(state, () => {});
  log(`Removing ${names.join(', ')}`);
  await vagrant(state, ['destroy', '--force'], names);
  await removeLeftovers(state);
}

/** Removes the VMs, their networks and disks, and the private libvirtd. Returns whether there were any. */
export async function takeDown(log: Log): Promise<boolean> {
  lockMachines();
  const state = readState();
  if (state) {
    await disconnect(state, namesOf(state.machines));
    await destroy(state, log).catch((error) => {
      // All that a private libvirtd has made goes with it and its folder.
      if (!state.private || !(error instanceof ToolError)) throw error;
    });
    await stopLibvirtd();
    await removeLocalBox(state);
    rmSync(state.sockets, { recursive: true, force: true });
  }
  rmSync(statePath(), { recursive: true, force: true });
  return state !== undefined;
}
