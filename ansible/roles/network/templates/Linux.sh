# On Linux a lab host is a network namespace with a macvlan.

ready_interfaces() {
  for network in $networks; do
    parent=$(parent_of "$network")
    # Without offloads the capture holds packets as they are on a wire.
    ethtool -K "$parent" tx off tso off gso off gro off rx-gro-hw off >/dev/null
    sysctl -qw "net.ipv6.conf.$parent.disable_ipv6=1"
    ip link set "$parent" up
  done
}

is_sealed() { nft list table inet rootlab_seal >/dev/null 2>&1; }

unseal() { nft delete table inet rootlab_seal; }

# Only the answers of sshd and the renewal of the management address get out.
seal() {
  nft -f - <<'RULES'
table inet rootlab_seal {
  chain output {
    type filter hook output priority 0; policy drop;
    oif lo accept
    tcp sport 22 tcp dport != 53 tcp flags & ack == ack accept
    udp sport 68 udp dport 67 accept
  }
  chain forward {
    type filter hook forward priority 0; policy drop;
  }
}
RULES
}

add_link() {
  if [ ! -e "/run/netns/$1" ]; then
    ip netns add "$1"
    # While it looks for duplicates, IPv6 would fail.
    ip netns exec "$1" sysctl -qw net.ipv6.conf.all.accept_dad=0 net.ipv6.conf.default.accept_dad=0
  fi
  parent=$(parent_of "$2")
  ip link add link "$parent" name "$3" netns "$1" mtu "$4" group 1 gso_max_segs 1 type macvlan mode bridge
  {
    echo "link set lo up"
    echo "link set $3 up"
    # Deprecating the other IPv6 addresses makes the first the default source, as it is in IPv4.
    others=
    for address in $5; do
      case $address in
        *:*) echo "address add $address dev $3 $others"; others='preferred_lft 0' ;;
        *) echo "address add $address dev $3" ;;
      esac
    done
    for router in $6; do echo "route add default via $router"; done
  } | ip -n "$1" -batch -
}

enter() { exec nsenter --net="/run/netns/$1" sh -c "$2"; }

remove_hosts() {
  for path in /run/netns/*; do
    [ -e "$path" ] || continue
    host=${path##*/}
    tries=0
    while pids=$(ip netns pids "$host") && [ -n "$pids" ]; do
      [ $((tries += 1)) -le 200 ] || { echo "processes of $host do not end:" $pids >&2; exit 1; }
      kill -KILL $pids 2>/dev/null || true
    done
    # A namespace outlives its name while a socket closes; without its links it cannot answer for the next cell's host.
    ip -n "$host" link delete group 1 2>/dev/null || true
    ip netns delete "$host"
  done
}

empty_lab_dir() {
  umount -l "$lab" 2>/dev/null || mkdir -p "$lab"
  mount -t tmpfs tmpfs "$lab"
}

set_clock() { date -s "@$1" >/dev/null; }

# The hardware clock is never set, so it has the right time whatever became of the last command.
restore_clock() {
  read -r right </sys/class/rtc/rtc0/since_epoch
  off=$(($(date +%s) - right))
  [ "${off#-}" -le 1 ] || set_clock "$right"
}
