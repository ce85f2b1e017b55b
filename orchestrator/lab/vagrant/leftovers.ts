import { libvirtUri } from './provider.ts';
import { runTool } from './run-tool.ts';
import { hasBooted } from './ssh.ts';
import { labName, type VmState } from './state.ts';

/** This is where vagrant-libvirt keeps disks. */
const POOL = 'default';

/** Gives the start of the name under which vagrant-libvirt uploads a box. */
const imageOf = (box: string) => `${box.replaceAll('/', '-VAGRANTSLASH-')}_vagrant_box_image_`;

/**
 * Removes what `vagrant destroy` leaves in libvirt of the machines that are not up: boxes' images, and
 * all that a killed `vagrant up` had begun. A half uploaded image would spoil every later boot.
 */
export async function removeLeftovers(state: VmState): Promise<void> {
  if (state.provider !== 'libvirt') return;
  const virsh = (...args: string[]) =>
    runTool({
      name: `virsh ${args[0]}`,
      argv: ['virsh', '--quiet', '--connect', libvirtUri(state), ...args],
    });
  const list = async (...args: string[]): Promise<string[]> =>
    (await virsh(...args)).match(/(?<=^ *)\S+/gm) ?? [];

  const up = state.machines.filter(({ name }) => hasBooted(name));
  const gone = state.machines.filter((machine) => !up.includes(machine));
  const domains = gone.map(({ name }) => `${labName()}-${name}`);
  for (const name of await list('list', '--name')) if (domains.includes(name)) await virsh('destroy', name);
  for (const name of await list('list', '--name', '--all'))
    if (domains.includes(name)) await virsh('undefine', name);

  // In the host's libvirtd, another project may be using the image of a box that a set-up names.
  const unused = gone.filter(({ box }) => (box ? state.private : up.every((machine) => machine.box)));
  const prefixes = [
    ...domains.map((name) => `${name}.img`),
    ...unused.map(({ box }) => imageOf(box ?? labName())),
  ];
  const volumes = (await list('pool-list', '--name')).includes(POOL) ? await list('vol-list', POOL) : [];
  for (const name of volumes)
    if (prefixes.some((prefix) => name.startsWith(prefix))) await virsh('vol-delete', name, POOL);

  if (up.length > 0) return;
  const ours = (name: string) => name.startsWith(`${labName()}-`);
  for (const name of (await list('net-list', '--name')).filter(ours)) await virsh('net-destroy', name);
  for (const name of (await list('net-list', '--name', '--all')).filter(ours))
    await virsh('net-undefine', name);
}
