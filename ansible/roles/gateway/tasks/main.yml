---
# The gateway host is new for each cell, so its connection tracking starts empty.
- name: Route between the networks by the cell's rules
  ansible.builtin.raw: >-
    /usr/local/sbin/rootlab-host run {{ gateway_host }}
    'sysctl -qw net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1 && nft -f {{ gateway_rules }}'
  changed_when: true
