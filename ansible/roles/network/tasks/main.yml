---
# network_macs: the hardware address of the machine's interface on each of its networks.
- name: Install the command that makes lab hosts
  ansible.builtin.template:
    src: rootlab-host.j2
    dest: /usr/local/sbin/rootlab-host
    mode: "0755"

- name: Seal the machine and ready its interfaces
  ansible.builtin.raw: /usr/local/sbin/rootlab-host seal
  register: network_seal
  changed_when: "'sealed now' in network_seal.stdout"
