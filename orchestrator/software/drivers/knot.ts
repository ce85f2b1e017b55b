import { familyOf } from '../../../common/address-pair.ts';
import type { Build } from '../build.ts';
import { atLeast } from '../version.ts';
import { indent, lines } from './config-text.ts';
import { type Launch, PID_FILE, type ServerOptions } from './driver.ts';
import type { Family } from './family.ts';

/** In the foreground, older releases write no PID file. */
const WRITE_PID = ['perl', '-e', `open F, '>${PID_FILE}' or die; print F $$; close F; exec @ARGV or die`];

function peers({ addresses, primary, secondaryOf }: ServerOptions): string[] {
  const remote = (id: string, peer: string) => [
    'remote:',
    `  - id: ${id}`,
    `    address: ${peer}`,
    ...addresses
      .filter((own) => familyOf(own) === familyOf(peer))
      .slice(0, 1)
      .map((own) => `    via: ${own}`),
  ];
  const actions = ['transfer', ...(secondaryOf ? ['notify'] : [])];
  return [
    ...(primary?.notify ?? []).flatMap((peer, index) => remote(`secondary${index}`, peer)),
    ...(secondaryOf ? remote('primary', secondaryOf) : []),
    ...['acl:', '  - id: peers', '    address: [0.0.0.0/0, "::/0"]', `    action: [${actions.join(', ')}]`],
  ];
}

/** Knot DNS has no setting for minimal responses, and sends no cookies unless a module is loaded. */
function launch(build: Build, options: ServerOptions): Launch {
  const { dir, addresses, port = 53, zones, settings, primary, secondaryOf } = options;
  const needsPidWrapper = primary !== undefined && !atLeast(build, '3.2');
  const payload = atLeast(build, '2.9') ? 'udp-max-payload' : 'max-udp-payload';
  const config = lines(
    'log:',
    '  - target: stderr',
    '    any: info',
    atLeast(build, '2.9') ? ['database:', `  storage: "${dir}"`] : [],
    peers(options),
    'template:',
    '  - id: default',
    indent(
      indent(
        `storage: "${dir}"`,
        'zonefile-sync: -1',
        atLeast(build, '2.6') && 'journal-content: none',
        settings.cookies && atLeast(build, '2.7') && 'global-module: mod-cookies',
        'acl: peers',
        primary?.notify.map((_, index) => `notify: secondary${index}`),
        secondaryOf && 'master: primary',
      ),
    ),
    'zone:',
    zones.flatMap(({ origin, file }) => [`  - domain: "${origin}"`, !secondaryOf && `    file: "${file}"`]),
    // This section comes last so that extra lines land in it.
    'server:',
    indent(
      `rundir: "${dir}"`,
      !needsPidWrapper && `pidfile: "${dir}/${PID_FILE}"`,
      addresses.map((address) => `listen: ${address}@${port}`),
      'udp-workers: 1',
      'tcp-workers: 1',
      'background-workers: 1',
      settings.ednsSize !== undefined && `${payload}: ${settings.ednsSize}`,
    ),
    // A line that opens a section stays at the margin.
    build.config?.flatMap((line) => (/^[\w-]+:\s*(\n|$)/.test(line) ? line : indent(line))),
  );
  // The socket's path is relative, because it may have only 107 bytes.
  return {
    files: { 'knot.conf': config },
    argv: [...(needsPidWrapper ? WRITE_PID : []), build.program, '-c', `${dir}/knot.conf`, '-s', 'knot.sock'],
  };
}

export const knot: Family = {
  name: 'knot',
  packages: ['knot'],
  program: 'knotd',
  version: { flag: '-V', pattern: /Knot DNS\)?(?:, version)? (\d+\.\d+\.\d+)/ },
  recipe: {
    packages: ['libgnutls28-dev', 'liburcu-dev', 'liblmdb-dev', 'libedit-dev', 'libjansson-dev'],
    script: `
      [ -x configure ] || autoreconf -fi
      ./configure --prefix=/usr/local --disable-documentation --disable-utilities --disable-fastparser "$@"
      make -j "$JOBS"
      make install`,
  },
  server: { launch },
};
