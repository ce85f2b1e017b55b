---
# cell_archive: the files. cell_links: the interfaces of the hosts on this machine. cell_clock: seconds since 1970.
- name: Clear the last cell, and place the zones, configs and rules
  ansible.builtin.script:
    cmd: "{{ cell_archive | quote }}"
    executable: /usr/local/sbin/rootlab-host begin
  changed_when: true

- name: Make the hosts
  ansible.builtin.raw: >-
    {% for link in cell_links %}
    /usr/local/sbin/rootlab-host link
    {{ ([link.host, link.network, link.interface, link.mtu, link.addresses | join(' '), link.routers | join(' ')])
    | map('string') | map('quote') | join(' ') }} &&
    {% endfor %} true
  changed_when: true

- name: Set the clock
  ansible.builtin.raw: /usr/local/sbin/rootlab-host clock {{ cell_clock | int }}
  when: cell_clock is defined
  changed_when: true
