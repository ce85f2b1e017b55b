#!/bin/sh
# Runs inside the new system, once its packages are installed.
set -eu

# Only the disk drivers of the two providers, since a small image boots sooner under emulation.
echo MODULES=list >/etc/initramfs-tools/conf.d/rootlab
printf '%s\n' virtio_pci virtio_blk virtio_scsi sd_mod ext4 >>/etc/initramfs-tools/modules
update-initramfs -u

echo 'LABEL=rootlab / ext4 noatime 0 0' >/etc/fstab
echo rootlab >/etc/hostname
echo '127.0.0.1 localhost rootlab' >/etc/hosts
: >/etc/machine-id

# Every host of a cell holds a few sessions on one shared connection.
printf '%s\n' 'MaxSessions 200' 'PasswordAuthentication no' 'UsePAM no' >/etc/ssh/sshd_config.d/rootlab.conf

cat >/etc/systemd/network/management.network <<CONF
[Match]
Name=eth0

[Network]
DHCP=ipv4
LinkLocalAddressing=no

[DHCPv4]
ClientIdentifier=mac
CONF
ln -sf /run/systemd/resolve/resolv.conf /etc/resolv.conf
systemctl enable systemd-networkd systemd-resolved

# A timer would fire whenever the clock is set back to today, and disturb the next cell.
for timer in /lib/systemd/system/*.timer; do systemctl mask "${timer##*/}"; done
systemctl mask systemd-networkd-wait-online.service

# These are the settings of the machine that built the box.
rm -f /etc/apt/apt.conf.d/99mmdebstrap
