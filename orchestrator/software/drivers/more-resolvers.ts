// Each of these resolvers is a Debian package and a template. None of them validates, and each runs alike under
// `study` and `stock`.

import { InputError } from '../../../common/input-error.ts';
import type { Template } from '../build.ts';
import { lines } from './config-text.ts';
import { templateDriver } from './custom.ts';
import type { Family } from './family.ts';

const fromTemplate = (template: Template) => ({
  resolver: templateDriver(() => template),
  needsOwnHost: true,
});

export const hickory: Family = {
  name: 'hickory-dns',
  // Later packages lack the recursor.
  suites: ['trixie'],
  packages: ['hickory-dns'],
  program: 'hickory-dns',
  version: { flag: '--version', pattern: /^.*?(\d+\.\d+\.\d+)/ },
  ...fromTemplate({
    args: ['--config={{config}}', '--debug{{debug}}'],
    // The flag alone leaves out the recursor's own log.
    env: { RUST_LOG: 'hickory_recursor=debug,hickory_resolver=debug{{debug}}' },
    hints: 'always',
    // With the zone in an inline table, extra lines land at the top level.
    template: lines(
      'listen_addrs_ipv4 = ["{{ipv4}}"]',
      'zones = [{ zone = ".", zone_type = "Hint", stores = { type = "recursor", roots = "{{hints-file}}" } }]',
    ),
  }),
};

/** dnscache and its descendant take their settings from the environment, and always log every query. */
const djbdnsFamily = (name: string, hintsFile: string, env: Template['env']): Family => ({
  ...{ name, suites: ['bookworm'], packages: [name], program: name, hintsFile },
  checkConfig({ config }) {
    if (config?.length)
      throw new InputError(`${name} has no config file. Give its settings as "env: { NAME: VALUE }".`);
  },
  ...fromTemplate({
    ...{ args: [], template: '', hints: 'always' },
    // dnscache reads its random seed there.
    stdin: '/dev/urandom',
    env: { ROOT: '{{dir}}', IP: '{{ipv4}}', UID: '65534', GID: '65534', ...env },
    // A file's name allows the clients whose addresses begin with it.
    templates: { 'servers/@': lines('{{hint-ipv4}}', '{{hint-ipv6}}'), 'ip/172.20': '', 'ip4/172.20': '' },
  }),
});

export const dnscache = djbdnsFamily('dnscache', 'etc/sv/dnscache/root/servers/@', {
  IPSEND: '0.0.0.0',
  CACHESIZE: '1000000',
});

export const dqcache = djbdnsFamily('dqcache', 'var/lib/dqcache/root/servers/.@', {});

export const deadwood: Family = {
  name: 'deadwood',
  suites: ['bullseye'],
  packages: ['maradns-deadwood'],
  program: 'deadwood',
  version: { flag: '--version', pattern: /^Deadwood version (\S+)/m },
  ...fromTemplate({
    args: ['-f', '{{config}}'],
    template: lines(
      'ipv4_bind_addresses = "{{ipv4}}"',
      'chroot_dir = "{{dir}}"',
      'recursive_acl = "172.20.0.0/24"',
      'root_servers = {} # {{hints-file}}',
      'root_servers["."] = "{{hint-ipv4-list}}"',
      'verbose_level = 1000{{debug}}',
    ),
  }),
};
