import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { searchPath } from './find-program.ts';
import { KEYRING } from './keyring.ts';
import { file, type Need, program } from './need.ts';

/** These are kernel settings that forbid user namespaces: the value that does, and one that does not. */
const NAMESPACE_SYSCTLS = [
  { name: 'kernel.apparmor_restrict_unprivileged_userns', forbids: '1', allows: '0' },
  { name: 'kernel.unprivileged_userns_clone', forbids: '0', allows: '1' },
  { name: 'user.max_user_namespaces', forbids: '0', allows: '15000' },
  { name: 'user.max_net_namespaces', forbids: '0', allows: '15000' },
];

function sysctl(name: string): string | undefined {
  try {
    return readFileSync(`/proc/sys/${name.replace('.', '/')}`, 'utf8').trim();
  } catch {
    return undefined;
  }
}

/** Tries something as the lab does it, in namespaces that end with the script. */
async function worksInNamespaces(script: string): Promise<boolean> {
  const args = ['-Urnm', '--pid', '--fork', '--kill-child', '--mount-proc', '/bin/sh', '-ec', script];
  const options = { reject: false, stdio: 'ignore', env: { PATH: searchPath() } } as const;
  return !(await execa('unshare', args, options)).failed;
}

const kernelFeature = (name: string, script: string, remedy: string): Need => ({
  name,
  remedy,
  met: () => worksInNamespaces(script),
});

const namespaces: Need = {
  name: 'user namespaces',
  basic: true,
  met: () => worksInNamespaces('mount -t tmpfs tmpfs /run'),
  get remedy() {
    const setting = NAMESPACE_SYSCTLS.find(({ name, forbids }) => sysctl(name) === forbids);
    return setting
      ? `run: sudo sysctl -w ${setting.name}=${setting.allows}`
      : 'allow unprivileged user namespaces; in a container, start it with --privileged';
  },
};

/** Unpacking suites, signing zones and the `netns` back end have these needs. */
export const HOST_NEEDS: Need[] = [
  program('mmdebstrap', 'mmdebstrap'),
  file(KEYRING, 'debian-archive-keyring'),
  program('bwrap', 'bubblewrap'),
  program('nft', 'nftables'),
  program('ip', 'iproute2'),
  program('ldns-signzone', 'ldnsutils'),
  program('named-compilezone', 'bind9-utils'),
  program('tcpdump', 'tcpdump'),
  program('kdig', 'knot-dnsutils'),
  program('cc', 'gcc'),
  file('/usr/include/time.h', 'libc6-dev'),
  program('mount', 'mount'),
  program('xz', 'xz-utils'),
  ...['unshare', 'nsenter', 'flock', 'setpriv'].map((name) => program(name, 'util-linux')),
  namespaces,
  kernelFeature(
    'veth and bridge devices',
    'ip link add v0 type veth peer name v1; ip link add br0 type bridge',
    'run: sudo modprobe -a veth bridge',
  ),
  kernelFeature('IPv6', 'test -d /proc/sys/net/ipv6', 'boot a kernel with IPv6, without ipv6.disable=1'),
  kernelFeature(
    'NAT in nftables',
    `nft 'table inet t { chain c { type nat hook prerouting priority -100; dnat ip6 to ::1; }; }'`,
    'run: sudo modprobe -a nf_tables nft_nat nft_chain_nat',
  ),
];

export const TEST_NEEDS: Need[] = [
  program('tshark', 'tshark'),
  program('chromium', 'chromium'),
  program('git', 'git'),
  ...['zstd', 'bzip2', 'lz4'].map((name) => program(name, name)),
  program('gpg', 'gpg'),
  program('gpg-agent', 'gpg-agent'),
];
