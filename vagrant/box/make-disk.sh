#!/bin/sh
# Turns an installed system into a disk that boots, and makes the key that logs in to it. Needs no root.
# Usage: make-disk.sh FOLDER     reads FOLDER/root.tar; writes FOLDER/disk.qcow2 and FOLDER/key
set -eu
cd "$1"

ssh-keygen -q -t ed25519 -N '' -C rootlab -f key

# A FAT partition to boot from, then the system: both can be written without mounting anything.
boot_at=1 root_at=64 size=8192 # MiB
truncate -s ${size}M disk.raw
printf '%s\n' "${boot_at}MiB,$((root_at - boot_at))MiB,e,*" "${root_at}MiB,,83" | sfdisk -q disk.raw
dd if=/usr/lib/syslinux/mbr/mbr.bin of=disk.raw conv=notrunc status=none

mkdir root
fakeroot sh -ec "tar -x -f root.tar --numeric-owner -C root
  install -D -m 600 key.pub root/root/.ssh/authorized_keys
  mke2fs -q -t ext4 -L rootlab -E offset=$((root_at << 20)) -d root disk.raw $((size - root_at))M"

echo 'DEFAULT /linux initrd=/initrd root=LABEL=rootlab rw console=ttyS0 quiet net.ifnames=0 mitigations=off' >syslinux.cfg
boot=disk.raw@@${boot_at}M
mformat -i $boot -T $(((root_at - boot_at) * 2048)) -h 64 -s 32 -H $((boot_at * 2048)) ::
mcopy -i $boot root/boot/vmlinuz-* ::linux
mcopy -i $boot root/boot/initrd.img-* ::initrd
mcopy -i $boot syslinux.cfg ::
syslinux --install --offset $((boot_at << 20)) disk.raw

qemu-img convert -O qcow2 disk.raw disk.qcow2
rm -rf root root.tar disk.raw syslinux.cfg key.pub
