import { both } from '../../../common/address-pair.ts';
import type { Build } from '../build.ts';
import { atLeast } from '../version.ts';
import { anchorsOf, isManaged } from './anchors.ts';
import { indent, lines, plainDs } from './config-text.ts';
import { listDepartures, NO_SIGNALS } from './departures.ts';
import type { CopySource, Launch, ResolverOptions } from './driver.ts';
import type { Family } from './family.ts';

const localRoot = (build: Build) => (atLeast(build, '1.7') ? 'auth-zone' : undefined);

const checksZonemd = (build: Build, { config }: ResolverOptions) =>
  config !== 'stock' && atLeast(build, '1.13.2');

/** These are the settings of RFC 8806, appendix B.2. With them, every answer from the copy is validated. */
const authZone = ({ address }: CopySource, zonemd: boolean) => [
  'auth-zone:',
  ...indent(
    'name: "."',
    `master: ${address}`,
    'fallback-enabled: yes',
    'for-downstream: no',
    'for-upstream: yes',
    'zonefile: "root.zone"',
    zonemd && 'zonemd-check: yes',
  ),
];

function launch(build: Build, options: ResolverOptions): Launch {
  const { dir, address, hintsFile, forwardTo, validate = true } = options;
  const stock = options.config === 'stock';
  const [managed, records] = [isManaged(options), anchorsOf(options).map(({ ds }) => plainDs(ds))];
  const config = lines(
    'remote-control:',
    '  control-enable: no',
    forwardTo ? ['forward-zone:', '  name: "."', `  forward-addr: ${forwardTo}`] : [],
    options.localRoot && authZone(options.localRoot, checksZonemd(build, options)),
    // This clause comes last so that extra lines land in it, where the last value of an option wins.
    'server:',
    indent(
      `directory: "${dir}"`,
      'chroot: ""',
      'username: ""',
      'pidfile: ""',
      'use-syslog: no',
      both(address).flatMap((own) => [`interface: ${own}`, `outgoing-interface: ${own}`]),
      'access-control: 0.0.0.0/0 allow',
      'access-control: ::/0 allow',
      // Unbound has no anchor of its own, so without this line it does not validate.
      validate &&
        (managed
          ? `auto-trust-anchor-file: "${dir}/root.key"`
          : records.map((ds) => `trust-anchor: "${ds}"`)),
      !stock && atLeast(build, '1.6.4') && 'trust-anchor-signaling: no',
      // Shuffling all source ports is two thirds of the start-up of older releases.
      !stock && options.quickStart ? ['outgoing-port-avoid: 0-57343', 'outgoing-range: 256'] : [],
      options.minimise === false && atLeast(build, '1.5.7') && 'qname-minimisation: no',
      hintsFile && `root-hints: "${hintsFile}"`,
      options.ednsSize !== undefined && `edns-buffer-size: ${options.ednsSize}`,
      options.debug ? ['verbosity: 4', 'val-log-level: 2'] : [],
      build.config,
    ),
  );
  return {
    files: { 'unbound.conf': config, ...(managed && { 'root.key': lines(records) }) },
    argv: [build.program, '-d', '-c', `${dir}/unbound.conf`],
    anchorFiles: managed && validate ? ['root.key'] : undefined,
  };
}

function departures(build: Build, options: ResolverOptions) {
  const { config, validate = true } = options;
  const study = config !== 'stock';
  const quickStart = study && options.quickStart;
  const hasCopy = options.localRoot && localRoot(build);
  return listDepartures({
    'trust-anchor':
      validate &&
      !isManaged(options) &&
      "The root's key is static. Debian's config has it managed (RFC 5011), and the program alone has none.",
    'auto-trust-anchor-file':
      validate &&
      isManaged(options) &&
      "It manages the root's key (RFC 5011), as with Debian's config. The program alone has none, and validates nothing.",
    'outgoing-range: 256': quickStart && 'It has room for 256 open queries to servers, not for 4,096.',
    'outgoing-port-avoid':
      quickStart &&
      'It picks its source ports among 8,192, which starts it sooner. By default it has 59,000.',
    'trust-anchor-signaling: no': study && atLeast(build, '1.6.4') && NO_SIGNALS,
    'fallback-enabled: yes':
      hasCopy && 'It asks the root if its copy fails, as in RFC 8806. By default it does not.',
    'for-downstream: no':
      hasCopy &&
      'It validates answers from its copy, as in RFC 8806. By default it gives them out as they are.',
    'zonemd-check: yes':
      hasCopy &&
      checksZonemd(build, options) &&
      'It checks the ZONEMD record of its copy. By default it does not.',
  });
}

export const unbound: Family = {
  name: 'unbound',
  packages: ['unbound'],
  program: 'unbound',
  // Old releases have no -V, but every release ends its help with the version.
  version: { flag: '-h', pattern: /^Version (\d+\.\d+\.\d+\w*)/m },
  recipe: {
    packages: ['libssl-dev', 'libexpat1-dev', 'libevent-dev'],
    script: `
      ./configure --prefix=/usr/local --with-libevent --disable-flto --disable-shared "$@"
      make -j "$JOBS" unbound
      install -D unbound "$DESTDIR/usr/local/sbin/unbound"`,
  },
  resolver: { followsKeys: true, launch, departures, localRoot },
};
