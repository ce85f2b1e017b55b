---
# No task here starts Python on a guest, which takes seconds under emulation.
- name: Make the hosts of one cell
  hosts: all
  gather_facts: false
  roles:
    - cell
    - role: gateway
      when: gateway_rules is defined
