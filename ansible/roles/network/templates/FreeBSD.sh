# On FreeBSD a lab host is a jail with its own network stack, joined to the machine's interface by a bridge.

ready_interfaces() {
  for network in $networks; do
    parent=$(parent_of "$network")
    # Without offloads the capture holds packets as they are on a wire.
    ifconfig "$parent" -txcsum -rxcsum -txcsum6 -rxcsum6 -tso -lro up
    ifconfig "$network" >/dev/null 2>&1 || ifconfig bridge create name "$network" addm "$parent" up >/dev/null
  done
}

is_sealed() { pfctl -s labels 2>/dev/null | grep -q rootlab_seal && pfctl -s info | grep -q 'Status: Enabled'; }

unseal() { pfctl -q -d; }

# Only the answers of sshd and the renewal of the management address get out.
seal() {
  kldload -n pf
  sysctl net.link.bridge.pfil_member=0 net.link.bridge.pfil_bridge=0 >/dev/null
  pfctl -q -f - <<'RULES'
set skip on lo0
block drop out all label rootlab_seal
pass out proto tcp from any port 22 to any port != 53 flags A/A no state
pass out proto udp from any port 68 to any port 67 no state
RULES
  pfctl -s info | grep -q 'Status: Enabled' || pfctl -q -e
}

add_link() {
  outer=$(ifconfig epair create group rootlab up)
  inner=${outer%a}b
  ifconfig "$2" addm "$outer"
  jail -c name="$1" path=/ persist vnet vnet.interface="$inner"
  jexec "$1" sysctl net.inet6.ip6.dad_count=0 >/dev/null
  jexec "$1" ifconfig lo0 inet 127.0.0.1/8 up
  jexec "$1" ifconfig "$inner" mtu "$4" up
  jexec "$1" ifconfig "$inner" inet6 -ifdisabled
  for address in $5; do jexec "$1" ifconfig "$inner" "$(family_of "$address")" "$address" alias; done
  for router in $6; do jexec "$1" route -q add "-$(family_of "$router")" default "$router"; done
}

family_of() { case $1 in *:*) echo inet6 ;; *) echo inet ;; esac; }

enter() { exec jexec "$1" sh -c "$2"; }

remove_hosts() {
  for host in $(jls name); do jail -R "$host"; done
  for outer in $(ifconfig -g rootlab); do ifconfig "$outer" destroy; done
}

empty_lab_dir() {
  rm -rf "$lab"
  mkdir -p "$lab"
}

# Setting the time here also sets the hardware clock, which leaves nothing to restore it from.
set_clock() { echo 'only a Linux machine can have a wrong clock' >&2; exit 1; }

restore_clock() { :; }
