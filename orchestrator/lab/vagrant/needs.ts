import { constants, existsSync, readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { execa } from 'execa';
import { canAccess } from '../../../common/files.ts';
import { findProgram } from '../../host/find-program.ts';
import { file, inspectNeeds, isRoot, type Need, program } from '../../host/need.ts';
import { chooseProvider, findLibvirtd } from './provider.ts';

/** Only a host that uses libvirt has this need. */
const forLibvirt = (need: Need): Need => ({
  ...need,
  met: async () => (await chooseProvider()) !== 'libvirt' || need.met(),
});

function hasSubordinateIds(path: string): boolean {
  const { username, uid } = userInfo();
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n') : [];
  return lines.some((line) => [username, String(uid)].includes(line.split(':')[0] ?? ''));
}

const hasLibvirtPlugin = async () =>
  (await execa('vagrant', ['plugin', 'list'], { reject: false, stdin: 'ignore' })).stdout?.includes(
    'vagrant-libvirt',
  ) ?? false;

/** None of these packages brings a service: that is in libvirt-daemon-system. */
export const VAGRANT_NEEDS: Need[] = [
  {
    ...program('vagrant', 'vagrant'),
    elsewhere: 'Install it from https://developer.hashicorp.com/vagrant/install',
  },
  program('ansible-playbook', 'ansible-core'),
  program('ssh', 'openssh-client'),
  program('mksquashfs', 'squashfs-tools'),
  program('qemu-img', 'qemu-utils'),
  program('mmdebstrap', 'mmdebstrap'),
  program('fakeroot', 'fakeroot'),
  program('mke2fs', 'e2fsprogs'),
  program('sfdisk', 'fdisk'),
  program('mcopy', 'mtools'),
  program('syslinux', 'syslinux'),
  file('/usr/lib/syslinux/mbr/mbr.bin', 'syslinux-common'),
  { name: 'newuidmap', packages: ['uidmap'], met: () => isRoot() || findProgram('newuidmap') !== undefined },

  ...[
    {
      name: 'vagrant-libvirt',
      packages: ['vagrant-libvirt'],
      met: hasLibvirtPlugin,
      elsewhere: 'Install libvirt-dev, gcc and make, and run: vagrant plugin install vagrant-libvirt',
    },
    program('virsh', 'libvirt-clients'),
    program('libvirtd', 'libvirt-daemon', 'libvirt-daemon-driver-qemu'),
    program('qemu-system-x86_64', 'qemu-system-x86'),
    program('dnsmasq', 'dnsmasq-base'),
    program('iptables', 'iptables'),
    program('ip', 'iproute2'),
    {
      name: 'a libvirtd of the host, or /dev/net/tun for a private one',
      met: async () =>
        canAccess('/dev/net/tun', constants.R_OK | constants.W_OK) || (await findLibvirtd()) !== undefined,
      remedy: 'Install libvirt-daemon-system and join the group libvirt.',
    },
  ].map(forLibvirt),
  {
    name: 'subordinate user ids',
    met: () => isRoot() || ['/etc/subuid', '/etc/subgid'].every(hasSubordinateIds),
    remedy: 'sudo usermod --add-subuids 100000-165535 --add-subgids 100000-165535 "$USER"',
  },
];

/** Throws with the remedy if the host cannot boot VMs. */
export async function checkNeeds(): Promise<void> {
  const { missing, unmet } = await inspectNeeds(VAGRANT_NEEDS);
  const names = [...missing, ...unmet].map((need) => need.name).join(', ');
  if (names) throw new Error(`VMs need ${names}. Run "rootlab setup --backend vagrant".`);
}
