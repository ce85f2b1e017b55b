import { buildBox } from './build-box.ts';
import type { Machine } from './machines.ts';
import type { Log } from './run-tool.ts';
import { labName, type VmState } from './state.ts';
import { vagrantBox } from './vagrant.ts';

async function installedBoxes(state: VmState): Promise<string[]> {
  const boxes = [...(await vagrantBox(['list'])).matchAll(/^(\S+) +\((\w+),/gm)];
  return boxes.filter(([, , provider]) => provider === state.provider).map(([, name = '']) => name);
}

/** Gives Vagrant the boxes of these machines. */
export async function addBoxes(state: VmState, machines: Machine[], log: Log): Promise<void> {
  const installed = await installedBoxes(state);
  if (!installed.includes(labName())) {
    await vagrantBox(['add', '--name', labName(), await buildBox(state.provider, log)]);
  }
  for (const { name, box } of machines) {
    if (!box || installed.includes(box)) continue;
    log(`Downloading the box ${box}`);
    await vagrantBox(['add', '--provider', state.provider, '--', box], name);
  }
}

/** Boxes that set-ups name are the user's, and stay. */
export async function removeLocalBox(state: VmState): Promise<void> {
  if (!(await installedBoxes(state)).includes(labName())) return;
  await vagrantBox(['remove', '--force', '--provider', state.provider, labName()]);
}
