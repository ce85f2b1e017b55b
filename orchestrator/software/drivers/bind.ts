import { familyOf } from '../../../common/address-pair.ts';
import type { Build } from '../build.ts';
import { atLeast } from '../version.ts';
import { anchorsOf, isManaged } from './anchors.ts';
import { indent, lines, rdata } from './config-text.ts';
import { listDepartures, NO_SIGNALS } from './departures.ts';
import { type Launch, PID_FILE, type ResolverOptions, type ServerOptions } from './driver.ts';
import type { Family } from './family.ts';

/** Extra config goes inside `options`, except for these statements, which stand beside it. */
const TOP_LEVEL =
  /^\s*(acl|include|key|logging|masters|primaries|server|tls|zone|trust-anchors|(trusted|managed)-keys)[\s{]/;

const list = (items: string[]): string => `{ ${items.map((item) => `${item}; `).join('') || 'none; '}}`;
const yesNo = (value: boolean): string => (value ? 'yes' : 'no');
const keyword = (line: string): string | undefined => /[\w-]+/.exec(line)?.[0];

/** Cuts config text after each semicolon that is outside braces, and drops its comments. */
function splitStatements(text: string): string[] {
  const statements = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|(?:#|\/\/).*|\/\*[\s\S]*?\*\/|[\s\S]/g)) {
    if (/^(#|\/\/|\/\*)/.test(token)) continue;
    depth += Number(token === '{') - Number(token === '}');
    statements[statements.length - 1] += token;
    if (token === ';' && depth === 0) statements.push('');
  }
  return statements.map((statement) => statement.trim()).filter(Boolean);
}

type Lines = (string | false | undefined)[];

function launch(
  build: Build,
  dir: string,
  options: Lines,
  statements: Lines,
  resolver: Partial<ResolverOptions> = {},
): Launch {
  const stock = resolver.config === 'stock';
  const extra = splitStatements((build.config ?? []).join('\n'));
  const extraOptions = extra.filter((line) => !TOP_LEVEL.test(line));
  // BIND refuses an option that is given twice, so the user's replaces ours.
  const replaced = new Set(extraOptions.map(keyword));
  const ours = [
    `directory "${dir}";`,
    'session-keyfile none;',
    !stock && 'interface-interval 0;',
    !stock && atLeast(build, '9.10') && 'automatic-interface-scan no;',
    // The default is 90% of the machine's memory, and some releases size their hash tables by it.
    `max-cache-size ${resolver.largeCache ? '1G' : '16M'};`,
    !stock && atLeast(build, '9.11') && 'trust-anchor-telemetry no;',
    'allow-query { any; };',
    ...options,
  ].filter((line) => line && !replaced.has(keyword(line)));
  const config = lines(
    'options {',
    indent(ours, extraOptions),
    '};',
    'controls { };',
    statements,
    extra.filter((line) => TOP_LEVEL.test(line)),
  );
  return {
    files: { 'named.conf': config },
    argv: [build.program, '-g', ...(stock ? [] : ['-n', '1']), '-c', `${dir}/named.conf`],
  };
}

function trustAnchors(build: Build, options: ResolverOptions): string {
  const [managed, modern] = [isManaged(options), atLeast(build, '9.16')];
  const kind = managed ? 'initial-key ' : modern ? 'static-key ' : '';
  const keys = anchorsOf(options).map(({ dnskey, ds }) => {
    const [first, second, third, data] = rdata(dnskey || ds);
    return `. ${dnskey ? kind : kind.replace('key', 'ds')}${first} ${second} ${third} "${data}"`;
  });
  return `${modern ? 'trust-anchors' : managed ? 'managed-keys' : 'trusted-keys'} ${list(keys)};`;
}

const localRoot = (build: Build) => (atLeast(build, '9.14') ? 'mirror zone' : undefined);

function launchResolver(build: Build, options: ResolverOptions): Launch {
  const { dir, address, hintsFile, forwardTo, validate = true, localRoot: copy } = options;
  const anchor = validate && anchorsOf(options).length > 0 && trustAnchors(build, options);
  // A keys file takes the place of the built-in root keys. Later releases can only add to those.
  const keysFile = isManaged(options) && !atLeast(build, '9.21') && anchor;
  const { files, argv } = launch(
    build,
    dir,
    [
      'pid-file none;',
      `listen-on { ${address[4]}; };`,
      `listen-on-v6 { ${address[6]}; };`,
      `query-source address ${address[4]};`,
      `query-source-v6 address ${address[6]};`,
      'allow-recursion { any; };',
      // Unlike `auto`, `yes` leaves the built-in root key out.
      `dnssec-validation ${validate && isManaged(options) ? 'auto' : yesNo(validate)};`,
      keysFile && `bindkeys-file "${dir}/bind.keys";`,
      options.minimise === false && atLeast(build, '9.14') && 'qname-minimization off;',
      forwardTo && `forwarders { ${forwardTo}; };`,
      forwardTo && 'forward only;',
      options.ednsSize !== undefined && `edns-udp-size ${options.ednsSize};`,
    ],
    [
      !keysFile && anchor,
      hintsFile && `zone "." { type hint; file "${hintsFile}"; };`,
      copy && `zone "." { type mirror; file "root.mirror"; masters { ${copy.address}; }; };`,
    ],
    options,
  );
  // From level 10 on, it logs the messages that it gets from servers.
  if (options.debug) argv.push('-d', '10');
  return {
    files: keysFile ? { ...files, 'bind.keys': lines(keysFile) } : files,
    argv,
    anchorFiles: validate && isManaged(options) ? ['managed-keys.bind', 'managed-keys.bind.jnl'] : undefined,
  };
}

function departures(build: Build, options: ResolverOptions) {
  const { config, validate = true } = options;
  const study = config !== 'stock';
  return listDepartures({
    'dnssec-validation yes':
      validate &&
      !isManaged(options) &&
      "The root's key is static. From 9.14, BIND manages it by default (RFC 5011), and so asks the root as it starts.",
    'dnssec-validation auto':
      validate &&
      isManaged(options) &&
      !atLeast(build, '9.14') &&
      "It manages the root's key (RFC 5011). By default this release has no key, and validates nothing.",
    'max-cache-size 16M':
      !options.largeCache && "Its cache holds 16 MB. By default it may fill 90% of the machine's memory.",
    'max-cache-size 1G':
      options.largeCache && "Its cache holds 1 GB. By default it may fill 90% of the machine's memory.",
    'trust-anchor-telemetry no': study && atLeast(build, '9.11') && NO_SIGNALS,
    '-n 1': study && 'It has one worker thread. By default it has one for each core.',
    'interface-interval 0': study && 'It does not look for new network interfaces every hour.',
    'automatic-interface-scan no':
      study && atLeast(build, '9.10') && 'It does not look for new network interfaces when addresses change.',
  });
}

function launchServer(build: Build, options: ServerOptions): Launch {
  const { dir, addresses, port = 53, zones, settings, primary, secondaryOf } = options;
  const listen = (family: number) => list(addresses.filter((address) => familyOf(address) === family));
  const source = (peer: string | undefined) =>
    peer && addresses.find((address) => familyOf(address) === familyOf(peer));
  const sources = (option: string, peers: string[]) =>
    [...new Set(peers.map(source))].map(
      (address) => address && `${option}${familyOf(address) === 6 ? '-v6' : ''} ${address};`,
    );
  const { ednsSize, cookies, minimalResponses } = settings;
  return launch(
    build,
    dir,
    [
      `pid-file "${dir}/${PID_FILE}";`,
      `listen-on port ${port} ${listen(4)};`,
      `listen-on-v6 port ${port} ${listen(6)};`,
      'recursion no;',
      // A validating server would refresh the real root key.
      'dnssec-validation no;',
      // These checks look up the address of every delegation in the zone.
      'check-integrity no;',
      'allow-transfer { any; };',
      primary?.notify.length ? 'notify explicit;' : 'notify no;',
      !!primary?.notify.length && `also-notify ${list(primary.notify)};`,
      primary && 'notify-delay 0;',
      ...sources('notify-source', primary?.notify ?? []),
      ...sources('transfer-source', secondaryOf ? [secondaryOf] : []),
      ednsSize !== undefined && `max-udp-size ${ednsSize};`,
      ednsSize !== undefined && `edns-udp-size ${ednsSize};`,
      cookies !== undefined && atLeast(build, '9.11.4') && `answer-cookie ${yesNo(cookies)};`,
      minimalResponses !== undefined && `minimal-responses ${yesNo(minimalResponses)};`,
    ],
    zones.map(({ origin, file }) =>
      secondaryOf
        ? `zone "${origin}" { type slave; masters { ${secondaryOf}; }; };`
        : `zone "${origin}" { type master; file "${file}"; };`,
    ),
  );
}

export const bind: Family = {
  name: 'bind',
  packages: ['bind9'],
  program: 'named',
  version: { flag: '-v', pattern: /^BIND (\d+\.\d+\.\d+(?:-[PS]\d+|-dev|(?:a|b|rc)\d+)?)/m },
  recipe: {
    packages: [
      'libssl-dev',
      'libuv1-dev',
      'libcap-dev',
      'libnghttp2-dev',
      'liburcu-dev',
      'libjemalloc-dev',
      'liblmdb-dev',
      'meson',
    ],
    script: `
      if [ -f meson.build ]; then
        meson setup build --prefix=/usr/local --libdir=lib "$@"
        ninja -C build -j "$JOBS" install
      else
        [ -x configure ] || autoreconf -fi
        ./configure --prefix=/usr/local --without-python "$@"
        make -j "$JOBS"
        make install
      fi`,
    // It needs Meson 1.3.
    newer: { from: '9.21', suite: 'trixie' },
  },
  resolver: { followsKeys: true, launch: launchResolver, departures, localRoot },
  server: { launch: launchServer },
};
