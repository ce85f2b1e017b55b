---
# One image is far quicker to copy than a tree's thousands of files. Its name changes with its content.
- name: Mount the images that the machine has
  ansible.builtin.raw: "{{ software_mount }}"
  register: software_images
  changed_when: "'mounted' in software_images.stdout_lines"

# The copy module would read each image three times, which takes a minute under emulation.
- name: Copy the other images
  ansible.builtin.script:
    cmd: "{{ software_trees[item] | quote }}"
    executable: mv -t {{ software_trees_dir }}
  loop: "{{ software_trees | intersect(software_images.stdout_lines) }}"
  changed_when: true

- name: Mount the new images
  ansible.builtin.raw: "{{ software_mount }}"
  when: software_trees | intersect(software_images.stdout_lines) | length > 0
  changed_when: true
