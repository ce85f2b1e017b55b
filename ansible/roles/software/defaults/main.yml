---
# Images of the file systems that the builds run under: their paths on the host, by name.
software_trees: {}
# What the machine must run if it takes no trees: names of drivers, and `node` for simulated servers.
software_wanted: []
