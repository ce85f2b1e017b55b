# yaml-language-server: $schema=./schema.json
#
# The RSSAC028 implementation study (NLnet Labs and SIDN for ICANN, 2023), on today's packaged
# resolvers: every scheme, against the root as surveyed and against each surveyed set-up alone.
#
# The study's three failure scenarios are one flag each, and add to the same results folder:
#   --hints file      --clock skewed      --tcp blocked
# For the resolver releases of 2023, see resolvers-2023.yaml.

schemes: [5.1, 5.2, 5.3, 5.3.1, 5.4, 5.5, 5.5.1, 5.6, 5.6.1]
servers: [current, c, d, e, f, g, h, k, l, x7, x8]
addresses: alternative
wait: 5
