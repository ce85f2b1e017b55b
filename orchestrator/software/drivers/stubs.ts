// A stub resolver serves the applications of one host, and forwards their queries to a recursive resolver.

import { mkdir, rm, symlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { anchorsOf } from './anchors.ts';
import { lines, plainDs, rdata } from './config-text.ts';
import { listDepartures } from './departures.ts';
import type { ResolverOptions } from './driver.ts';
import type { Family } from './family.ts';

/** Where a stub's folder appears in its sandbox. */
const STUB_DIR = '/run/stub';

/** The tree is shared and read-only, so these paths in it are links to files in a stub's folder. */
const LINKED_FILES = [
  'etc/resolv.conf',
  'etc/nsswitch.conf',
  'etc/passwd',
  'etc/systemd/resolved.conf',
  'etc/dnssec-trust-anchors.d/root.positive',
];

async function linkFiles(tree: string): Promise<void> {
  for (const file of LINKED_FILES) {
    const path = join(tree, file);
    await mkdir(dirname(path), { recursive: true });
    await rm(path, { force: true });
    await symlink(join(STUB_DIR, basename(file)), path);
  }
}

const LINK_FOLDER = `mkdir -p run/resolve; ln -s "$PWD" ${STUB_DIR}; ln -s "$PWD/run" /run/systemd; exec "$@"`;

/** Runs a command as on the stub's host. Each command has a /run of its own, but they share their sockets. */
export const onStubHost = (argv: string[]): string[] => ['sh', '-ec', LINK_FOLDER, 'sh', ...argv];

/** `onStubHost` needs a shell, and applications look names up with getent. */
const HOST_PACKAGES = ['dash', 'coreutils', 'libc-bin'];

const STUB = {
  forwardsOnly: true,
  needsOwnHost: true,
  prepareTree: linkFiles,
  // Sandboxes otherwise keep the C library from sending queries.
  env: { RES_OPTIONS: '' },
};

const VALIDATES = 'It validates, with a static trust anchor. By default it does not validate.';

const resolvConf = (server: string | undefined, { search, ndots }: ResolverOptions) =>
  lines(`nameserver ${server}`, `search ${search ?? '.'}`, ndots !== undefined && `options ndots:${ndots}`);

export const glibc: Family = {
  ...STUB,
  name: 'glibc',
  isLibrary: true,
  packages: HOST_PACKAGES,
  program: 'getent',
  version: { flag: '--version', pattern: /^getent \(.*\) (\d+\.\d+)/ },
  resolver: {
    launch: (_, options) => ({
      files: { 'nsswitch.conf': 'hosts: dns\n', 'resolv.conf': resolvConf(options.forwardTo, options) },
      // A library has no process of its own.
      argv: onStubHost(['sleep', 'infinity']),
      listens: false,
    }),
  },
};

export const dnsmasq: Family = {
  ...STUB,
  name: 'dnsmasq',
  packages: ['dnsmasq-base', ...HOST_PACKAGES],
  program: 'dnsmasq',
  version: { flag: '--version', pattern: /^Dnsmasq version (\d+\.\d+)/ },
  resolver: {
    departures: (_, { validate }) => listDepartures({ dnssec: validate !== false && VALIDATES }),
    launch: (build, options) => ({
      files: {
        'nsswitch.conf': 'hosts: dns\n',
        'resolv.conf': resolvConf(options.address[4], options),
        // dnsmasq needs this user to exist, though in the foreground it does not change to it.
        passwd: 'nobody:x:65534:65534::/:/bin/false\n',
        'dnsmasq.conf': lines(
          `listen-address=${options.address[4]}`,
          'bind-interfaces',
          'no-hosts',
          'no-resolv',
          `server=${options.forwardTo}`,
          // These settings are the nearest that dnsmasq has to a search list.
          options.search ? [`domain=${options.search}`, 'expand-hosts'] : [],
          options.validate !== false && 'dnssec',
          anchorsOf(options).map(({ ds }) => `trust-anchor=.,${rdata(ds).join(',')}`),
          options.debug && 'log-queries=extra',
          build.config,
        ),
      },
      argv: onStubHost([build.program, '--no-daemon', '--conf-file=dnsmasq.conf']),
    }),
  },
};

/** As root, systemd-resolved changes to a user that a lab lacks. Without capabilities it does not try port 53. */
const AS_ORDINARY_USER = ['unshare', '--map-user=1000', '--map-group=1000', '--keep-caps'];

export const systemdResolved: Family = {
  ...STUB,
  name: 'systemd-resolved',
  // In Debian 11 it is part of the package systemd.
  suites: ['bookworm', 'trixie'],
  packages: ['systemd-resolved', 'libnss-resolve', 'util-linux', ...HOST_PACKAGES],
  program: 'lib/systemd/systemd-resolved',
  version: { flag: '--version', pattern: /^systemd (\d+)/ },
  resolver: {
    departures: (_, { validate, forApplications }) =>
      listDepartures({
        'DNSSEC=yes': validate !== false && VALIDATES,
        'ResolveUnicastSingleLabel=yes':
          !forApplications &&
          "It looks up addresses of names with one label, as the lab's test names are. By default it refuses to.",
      }),
    launch: (build, options) => ({
      files: {
        // With no `dns` to fall back on, a lookup cannot go around the daemon.
        'nsswitch.conf': 'hosts: resolve\n',
        'resolv.conf': resolvConf('127.0.0.53', options),
        'resolved.conf': lines(
          '[Resolve]',
          `DNS=${options.forwardTo}`,
          'FallbackDNS=',
          `Domains=${options.search ?? ''}`,
          `DNSSEC=${options.validate === false ? 'no' : 'yes'}`,
          !options.forApplications && 'ResolveUnicastSingleLabel=yes',
          'LLMNR=no',
          'MulticastDNS=no',
          `DNSStubListenerExtra=${options.address[4]}`,
          build.config,
        ),
        'root.positive': lines(anchorsOf(options).map(({ ds }) => plainDs(ds))),
      },
      argv: onStubHost([
        ...[...AS_ORDINARY_USER, 'env', 'SYSTEMD_LOG_TARGET=console'],
        ...(options.debug ? ['SYSTEMD_LOG_LEVEL=debug'] : []),
        build.program,
      ]),
    }),
  },
};
