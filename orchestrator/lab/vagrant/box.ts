import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath, packagePath } from '../../paths.ts';
import { digestFolder } from './digest.ts';
import type { Machine } from './machines.ts';
import { libvirtUri } from './provider.ts';
import { labName, type State } from './state.ts';
import { type Log, runStep } from './step.ts';
import { installedBoxes, vagrantBox } from './vagrant.ts';

const recipe = (...parts: string[]) => packagePath('vagrant', 'box', ...parts);

export const boxFile = (provider: State['provider']): string =>
  cachePath('boxes', provider, `${digestFolder(recipe())}.box`);

/** Builds the local Debian box, unless the cache has one from the same recipe. */
export async function buildBox(provider: State['provider'], log: Log): Promise<string> {
  const [dir, file] = [cachePath('boxes', provider), boxFile(provider)];
  if (existsSync(file)) return file;
  log('Building the Debian box, once; this takes a few minutes');
  const work = join(dir, 'building');
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true, mode: 0o700 });
  await runStep({ name: 'build the box', argv: ['sh', recipe('build.sh'), work, ...APT] });
  await runStep({ name: 'pack the box', argv: ['sh', recipe('package.sh'), work, provider] });
  renameSync(join(work, 'rootlab.box'), file);
  for (const name of readdirSync(dir))
    if (join(dir, name) !== file) rmSync(join(dir, name), { recursive: true });
  return file;
}
const APT = ['--aptopt=Acquire::Check-Valid-Until "false"'];

/** Gives Vagrant the boxes of these machines. */
export async function addBoxes(state: State, machines: Machine[], log: Log): Promise<void> {
  const installed = await installedBoxes(state);
  if (!installed.includes(labName()))
    await vagrantBox(['add', '--name', labName(), await buildBox(state.provider, log)]);
  for (const { name, box } of machines) {
    if (!box || installed.includes(box)) continue;
    log(`Downloading the box ${box}`);
    await vagrantBox(['add', '--provider', state.provider, '--', box], name);
  }
}

/** Takes the local box from Vagrant and from libvirt. Boxes that set-ups name are the user's, and stay. */
export async function removeLocalBox(state: State): Promise<void> {
  if ((await installedBoxes(state)).includes(labName())) {
    await vagrantBox(['remove', '--force', '--provider', state.provider, labName()]);
  }
  if (state.provider !== 'libvirt' || state.private) return;
  const virsh = (...args: string[]) =>
    runStep({
      name: `virsh ${args[0]}`,
      argv: ['virsh', '--quiet', '--connect', libvirtUri(state), ...args],
    });
  if (!(await virsh('pool-list', '--name')).split(/\s+/).includes('default')) return;
  const volumes =
    (await virsh('vol-list', 'default')).match(new RegExp(`(?<=^ *)${labName()}\\S+`, 'gm')) ?? [];
  for (const volume of volumes) await virsh('vol-delete', volume, 'default');
}
