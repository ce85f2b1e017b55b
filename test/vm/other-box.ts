import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';

/** Our own Debian box again, calling itself Ubuntu, with a package repository that is not there yet. */
const DISGUISE = `
Vagrant.configure("2") do |config|
  config.vm.provision :shell, inline: <<~SCRIPT
    printf 'NAME="Ubuntu"\\\\nID=ubuntu\\\\nVERSION_ID="22.04"\\\\n' >/usr/lib/os-release
    echo 'deb [trusted=yes] file:/srv/packages ./' >/etc/apt/sources.list
  SCRIPT
end
`;

/** Adds a box that takes the way of a foreign system, since none can be downloaded in a test. */
export async function addOtherBox(name, cache, dir) {
  const boxes = join(cache, 'boxes/libvirt');
  mkdirSync(dir);
  await execa('tar', ['-xf', join(boxes, readdirSync(boxes)[0]), '-C', dir]);
  writeFileSync(join(dir, 'Vagrantfile'), DISGUISE, { flag: 'a' });
  await execa('tar', ['-cf', 'other.box', '--remove-files', ...readdirSync(dir)], { cwd: dir });
  await execa('vagrant', ['box', 'add', '--name', name, join(dir, 'other.box')]);
}

/** The real NSD of a suite, with the libraries that the box lacks, as a tar archive. */
export async function nsdArchive(tree) {
  const script = 'tar -c usr/sbin/nsd lib/systemd/system/nsd.service usr/lib/*/libevent-2*';
  return (await execa('sh', ['-c', script], { cwd: tree, encoding: 'buffer' })).stdout;
}

/** On the guest: makes a package of the archive on standard input, and a repository of that package. */
export const FILL_REPOSITORY = `set -e
  mkdir -p /srv/packages/nsd/DEBIAN && cd /srv/packages && tar -x -C nsd
  printf '%s\\n' 'Package: nsd' 'Version: 1' 'Architecture: amd64' 'Maintainer: test' 'Description: NSD' >nsd/DEBIAN/control
  dpkg-deb -Znone --build nsd >/dev/null
  { cat nsd/DEBIAN/control; echo 'Filename: ./nsd.deb'; echo "Size: $(stat -c %s nsd.deb)"
    echo "SHA256: $(sha256sum <nsd.deb | cut -d' ' -f1)"; } >Packages`;
