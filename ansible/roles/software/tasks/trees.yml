---
# One image is far quicker to copy than a tree's thousands of files. Its name changes with its content.
- name: Copy the images of the builds
  ansible.builtin.copy:
    src: "{{ item.value }}"
    dest: "{{ software_trees_dir }}/{{ item.key }}.squashfs"
    force: false
    mode: "0644"
  loop: "{{ software_trees | dict2items }}"

- name: Mount the images
  ansible.builtin.raw: >-
    cd {{ software_trees_dir }} && for tree in {{ software_trees | map('quote') | join(' ') }};
    do mountpoint -q $tree || { mkdir -p $tree && mount -o loop,ro $tree.squashfs $tree && echo mounted; } || exit; done
  register: software_mounts
  changed_when: "'mounted' in software_mounts.stdout"
