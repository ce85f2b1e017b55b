#!/bin/sh
# Builds the disk of the small Debian box, and the key that logs in to it. Needs no root.
# Usage: build.sh FOLDER [MMDEBSTRAP OPTION...]     writes FOLDER/disk.qcow2 and FOLDER/key
set -eu
PATH=$PATH:/usr/sbin:/sbin
recipe=$(cd "$(dirname "$0")" && pwd)
cd "$1"
shift

system=linux-image-cloud-amd64,initramfs-tools,zstd,systemd-sysv,systemd-resolved,udev,openssh-server
provisioning=python3,python3-apt
lab=bubblewrap,iproute2,nftables,ethtool,procps,tcpdump,knot-dnsutils,bind9-dnsutils,nodejs

ssh-keygen -q -t ed25519 -N '' -C rootlab -f key
cp -R "$recipe/files" "$recipe/customize.sh" .
install -D -m 600 key.pub files/root/.ssh/authorized_keys
tar -c -f files.tar --owner=0 --group=0 --mode=go-w -C files etc root/.ssh

# shellcheck disable=SC2016 # mmdebstrap gives its hooks the new system's folder as $1
mmdebstrap --mode=unshare --variant=minbase --architectures=amd64 --include="$system,$provisioning,$lab" \
  --dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt='path-exclude=/usr/share/man/*' \
  --dpkgopt='path-exclude=/usr/share/locale/*' --dpkgopt=force-unsafe-io \
  --essential-hook='tar-in files.tar /' \
  --customize-hook='upload customize.sh /tmp/customize.sh' --customize-hook='chroot "$1" sh /tmp/customize.sh' \
  "$@" bookworm root.tar

# A FAT partition to boot from, then the system: both can be written without mounting anything.
boot_at=1 root_at=64 size=8192 # MiB
truncate -s ${size}M disk.raw
printf '%s\n' "${boot_at}MiB,$((root_at - boot_at))MiB,e,*" "${root_at}MiB,,83" | sfdisk -q disk.raw
dd if=/usr/lib/syslinux/mbr/mbr.bin of=disk.raw conv=notrunc status=none

mkdir root
fakeroot sh -ec "tar -x -f root.tar --numeric-owner -C root
  mke2fs -q -t ext4 -L rootlab -E offset=$((root_at << 20)) -d root disk.raw $((size - root_at))M"

echo 'DEFAULT /linux initrd=/initrd root=LABEL=rootlab rw console=ttyS0 quiet net.ifnames=0 mitigations=off' >syslinux.cfg
boot=disk.raw@@${boot_at}M
mformat -i $boot -T $(((root_at - boot_at) * 2048)) -h 64 -s 32 -H $((boot_at * 2048)) ::
mcopy -i $boot root/boot/vmlinuz-* ::linux
mcopy -i $boot root/boot/initrd.img-* ::initrd
mcopy -i $boot syslinux.cfg ::
syslinux --install --offset $((boot_at << 20)) disk.raw

qemu-img convert -O qcow2 disk.raw disk.qcow2
rm -rf root root.tar disk.raw files files.tar customize.sh syslinux.cfg key.pub
