#!/bin/sh
# Turns what make-disk.sh made into a box for one provider.
# Usage: package.sh FOLDER libvirt|virtualbox NAME     writes FOLDER/NAME
set -eu
recipe=$(cd "$(dirname "$0")" && pwd)
cd "$1"
box=$3

case $2 in
  libvirt)
    mv disk.qcow2 box.img
    echo '{"provider": "libvirt", "format": "qcow2", "virtual_size": 8}' >metadata.json
    set -- box.img
    ;;
  virtualbox)
    qemu-img convert -O vmdk -o subformat=streamOptimized disk.qcow2 disk.vmdk
    rm disk.qcow2
    cp "$recipe/box.ovf" .
    echo '{"provider": "virtualbox"}' >metadata.json
    set -- box.ovf disk.vmdk
    ;;
  *) echo "Unknown provider \"$2\". Choose from libvirt, virtualbox" >&2; exit 2 ;;
esac

cp "$recipe/Vagrantfile" .
umask 077 # it holds the key
tar -c -f "$box" --remove-files metadata.json Vagrantfile key "$@"
