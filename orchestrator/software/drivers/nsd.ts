import { familyOf } from '../../../common/address-pair.ts';
import type { Build } from '../build.ts';
import { atLeast } from '../version.ts';
import { indent, lines } from './config-text.ts';
import { type Launch, PID_FILE, type ServerOptions } from './driver.ts';
import type { Family } from './family.ts';

const yesNo = (value: boolean): string => (value ? 'yes' : 'no');

function transfers({ addresses, primary, secondaryOf }: ServerOptions): string[] {
  const peers = [...(primary?.notify ?? []), ...(secondaryOf ? [secondaryOf] : [])];
  const sources = addresses.filter((own) => peers.some((peer) => familyOf(peer) === familyOf(own)));
  return [
    'provide-xfr: 0.0.0.0/0 NOKEY',
    'provide-xfr: ::/0 NOKEY',
    ...(primary?.notify ?? []).map((peer) => `notify: ${peer} NOKEY`),
    ...(secondaryOf ? [`request-xfr: AXFR ${secondaryOf} NOKEY`, `allow-notify: ${secondaryOf} NOKEY`] : []),
    ...sources.map((own) => `outgoing-interface: ${own}`),
  ];
}

function launch(build: Build, options: ServerOptions): Launch {
  const { dir, addresses, port = 53, zones, settings, secondaryOf } = options;
  const { ednsSize, cookies, minimalResponses } = settings;
  const config = lines(
    'remote-control:',
    '  control-enable: no',
    zones.flatMap(({ origin, file }) => [
      'zone:',
      ...indent(`name: "${origin}"`, !secondaryOf && `zonefile: "${file}"`, transfers(options)),
    ]),
    // This clause comes last so that extra lines land in it, where the last value of an option wins.
    'server:',
    indent(
      addresses.map((address) => `ip-address: ${address}`),
      `port: ${port}`,
      'username: ""',
      'chroot: ""',
      `zonesdir: "${dir}"`,
      `xfrdir: "${dir}"`,
      `pidfile: "${dir}/${PID_FILE}"`,
      `zonelistfile: "${dir}/zone.list"`,
      'xfrdfile: ""',
      'database: ""',
      'zonefiles-write: 0',
      'server-count: 1',
      'rrl-ratelimit: 0',
      'rrl-whitelist-ratelimit: 0',
      // The defaults allocate a million rate limit buckets, and buffers for 128 transfers at once.
      'rrl-size: 1',
      atLeast(build, '4.3.8') && ['xfrd-tcp-max: 2', 'xfrd-tcp-pipeline: 16'].join('\n  '),
      ednsSize === undefined ? [] : [`ipv4-edns-size: ${ednsSize}`, `ipv6-edns-size: ${ednsSize}`],
      cookies !== undefined && atLeast(build, '4.3.7') && `answer-cookie: ${yesNo(cookies)}`,
      minimalResponses !== undefined &&
        atLeast(build, '4.1.16') &&
        `minimal-responses: ${yesNo(minimalResponses)}`,
      build.config,
    ),
  );
  return { files: { 'nsd.conf': config }, argv: [build.program, '-d', '-c', `${dir}/nsd.conf`] };
}

export const nsd: Family = {
  name: 'nsd',
  packages: ['nsd'],
  program: 'nsd',
  version: { flag: '-v', pattern: /NSD version (\d+\.\d+\.\d+\w*)/ },
  recipe: {
    packages: ['libssl-dev', 'libevent-dev'],
    // Old releases refuse to serve the root unless they are built for it.
    script: `
      [ -x configure ] || { autoreconf -fi || true; cp /usr/share/misc/config.guess /usr/share/misc/config.sub .; }
      ./configure --prefix=/usr/local --enable-root-server --enable-ratelimit --disable-flto --disable-dnstap "$@"
      make -j "$JOBS" nsd
      install -D nsd "$DESTDIR/usr/local/sbin/nsd"`,
  },
  server: { launch },
};
