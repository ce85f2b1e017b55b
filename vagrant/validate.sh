#!/bin/sh
# Validates the Vagrantfile for both providers. Neither hypervisor has to be there.
set -eu
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export VAGRANT_DOTFILE_PATH="$scratch/machines" VAGRANT_CHECKPOINT_DISABLE=1

VAGRANT_DEFAULT_PROVIDER=libvirt vagrant validate

# To validate, Vagrant asks VirtualBox for nothing but its version.
printf '%s\n' '#!/bin/sh' 'echo 7.0.0' >"$scratch/VBoxManage"
chmod +x "$scratch/VBoxManage"
PATH="$scratch:$PATH" VAGRANT_DEFAULT_PROVIDER=virtualbox vagrant validate
