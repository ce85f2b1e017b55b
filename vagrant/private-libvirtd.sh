#!/bin/sh
# Runs a libvirtd that keeps all of its state in FOLDER and leaves no trace on the host.
# It must be process 1 of new network, mount and process namespaces: its VMs then have no way out, and end with it.
# Usage: private-libvirtd.sh FOLDER
set -eu
PATH=$PATH:/usr/sbin:/sbin
[ $$ = 1 ] || { echo "$0 must run in namespaces of its own" >&2; exit 1; }
cd "$1"

mkdir -p etc var/lib/libvirt/images var/lib/misc var/log var/cache var/tmp
ln -sfn /run var/run
cat >etc/qemu.conf <<CONF
user = "root"
group = "root"
security_driver = "none"
dynamic_ownership = 0
remember_owner = 0
cgroup_controllers = []
namespaces = []
stdio_handler = "file"
CONF
printf '%s\n' 'auth_unix_rw = "none"' 'unix_sock_rw_perms = "0700"' 'unix_sock_ro_perms = "0700"' >etc/libvirtd.conf

# libvirtd looks up its default account before it reads qemu.conf. Only its system service creates that account.
{ cat /etc/passwd; echo 'libvirt-qemu:x:0:0::/:/bin/false'; } >passwd
{ cat /etc/group; printf '%s\n' 'libvirt-qemu:x:0:' 'kvm:x:0:'; } >group
mount --bind passwd /etc/passwd
mount --bind group /etc/group
mount --bind etc /etc/libvirt
mount --bind var /var
mount -t tmpfs -o mode=755 tmpfs /run
mount -t sysfs sysfs /sys
: >/run/rootlab-private

ip link set lo up
# A bridge that filters would also reassemble the guests' fragments.
for setting in /proc/sys/net/bridge/bridge-nf-call-*; do
  if [ -w "$setting" ]; then echo 0 >"$setting"; fi
done

# The shell stays, because process 1 has to collect the VMs that end.
libvirtd &
wait $!
