import { readFileSync } from 'node:fs';
import { parse, stringify } from 'yaml';
import { both, familyOf } from '../../../common/address-pair.ts';
import { InputError } from '../../../common/input-error.ts';
import { packagePath } from '../../paths.ts';
import type { Build } from '../build.ts';
import { atLeast } from '../version.ts';
import { anchorsOf } from './anchors.ts';
import { lines, rdata } from './config-text.ts';
import { listDepartures } from './departures.ts';
import type { Launch, ResolverOptions } from './driver.ts';
import type { Family } from './family.ts';

type Value = string | number | boolean | string[];

/** A setting's name before release 5.2, its section and name in YAML since, and its value. */
type Setting = [old: string, yaml: `${string}.${string}`, value: Value | undefined];

const takesYaml = (build: Build): boolean => atLeast(build, '5.2');

function settings(build: Build, options: ResolverOptions): Setting[] {
  const { dir, address, hintsFile, validate = true } = options;
  const since = (version: string, value: Value) => (atLeast(build, version) ? value : undefined);
  const stock = options.config === 'stock';
  const inStudy = (value: Value | undefined) => (stock ? undefined : value);
  // PowerDNS sends over IPv6 only if it is given a source address for that.
  const oneSourceSetting = atLeast(build, '4.4');
  const sources = stock ? [address[4]] : both(address);
  const all: Setting[] = [
    ['local-address', 'incoming.listen', both(address)],
    ['allow-from', 'incoming.allow_from', ['0.0.0.0/0', '::/0']],
    ['query-local-address', 'outgoing.source_address', oneSourceSetting ? sources : address[4]],
    ['query-local-address6', 'outgoing.source_address', oneSourceSetting ? undefined : sources[1]],
    ['daemon', 'recursor.daemon', false],
    ['disable-syslog', 'logging.disable_syslog', true],
    // One level more would log every ping.
    ['loglevel', 'logging.loglevel', options.debug ? 7 : inStudy(5)],
    ['trace', 'logging.trace', options.debug ? 'yes' : undefined],
    // The path is relative, because that of a socket may have only 107 bytes.
    ['socket-dir', 'recursor.socket_dir', '.'],
    ['security-poll-suffix', 'recursor.security_poll_suffix', inStudy('')],
    ['lua-config-file', 'recursor.lua_config_file', `${dir}/anchor.lua`],
    ['dnssec', 'dnssec.validation', validate ? inStudy('validate') : 'process-no-validate'],
    [
      'qname-minimization',
      'recursor.qname_minimization',
      options.minimise === false ? since('4.3', false) : undefined,
    ],
    ['edns-outgoing-bufsize', 'outgoing.edns_bufsize', options.ednsSize],
    ['hint-file', 'recursor.hint_file', hintsFile],
    ['threads', 'recursor.threads', inStudy(1)],
    ['pdns-distributes-queries', 'incoming.pdns_distributes_queries', inStudy(false)],
    ['stats-ringbuffer-entries', 'recursor.stats_ringbuffer_entries', inStudy(0)],
    ['record-cache-shards', 'recordcache.shards', inStudy(since('4.4', 16))],
    ['packetcache-shards', 'packetcache.shards', inStudy(since('4.9', 16))],
  ];
  return all.filter(([, , value]) => value !== undefined);
}

function oldStyle(build: Build, options: ResolverOptions): string {
  const text = (value: Value | undefined) => (value === false ? 'no' : value === true ? 'yes' : value);
  return lines(
    settings(build, options).map(([name, , value]) => `${name}=${text(value)}`),
    options.forwardTo && `forward-zones-recurse=.=${options.forwardTo}`,
    build.config,
  );
}

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parseSections(build: Build, line: string): [string, unknown][] {
  try {
    const sections: unknown = parse(line);
    if (isMapping(sections) && Object.values(sections).every(isMapping)) return Object.entries(sections);
  } catch {
    // The message below says more than the parser's.
  }
  throw new InputError(
    `${build.id} takes YAML settings, such as "recursor: { qname_minimization: false }". Got "${line}".`,
  );
}

function yamlStyle(build: Build, options: ResolverOptions): string {
  const sections = new Map<string, object>();
  const add = (section: string, values: unknown) =>
    sections.set(section, Object.assign({}, sections.get(section), values));
  for (const [, path, value] of settings(build, options)) {
    const [section = '', name = ''] = path.split('.');
    add(section, { [name]: value });
  }
  const { forwardTo } = options;
  if (forwardTo) {
    const forwarders = [familyOf(forwardTo) === 6 ? `[${forwardTo}]:53` : forwardTo];
    add('recursor', { forward_zones_recurse: [{ zone: '.', forwarders }] });
  }
  for (const [section, values] of (build.config ?? []).flatMap((line) => parseSections(build, line))) {
    add(section, values);
  }
  return stringify(sections, { defaultStringType: 'QUOTE_SINGLE', defaultKeyType: 'PLAIN' });
}

const LUA_SETTING = /(lua[-_]config[-_]file['"]?\s*[=:]\s*['"]?)([^\s'",}]+)/g;

/** PowerDNS reads one Lua config, and the lab's key is in ours. So ours stays, and runs the build's. */
function takeLuaConfig(build: Build, dir: string): [Build, string[]] {
  const named = [...(build.config ?? []).join('\n').matchAll(LUA_SETTING)].slice(-1);
  const config = build.config?.map((line) => line.replace(LUA_SETTING, `$1${dir}/anchor.lua`));
  return [{ ...build, config }, named.map(([, , path]) => `dofile(${JSON.stringify(path)})`)];
}

/** From 4.7 it checks a copy's ZONEMD record without being told to. */
const localRoot = (build: Build) => (atLeast(build, '4.6') ? 'zone-to-cache' : undefined);

function launch(given: Build, options: ResolverOptions): Launch {
  const [build, ownLua] = takeLuaConfig(given, options.dir);
  const anchor = atLeast(build, '4.2') ? 'TA' : 'DS';
  const config: Launch['files'] = takesYaml(build)
    ? { 'recursor.yml': yamlStyle(build, options) }
    : { 'recursor.conf': oldStyle(build, options) };
  const added = anchorsOf(options).map(({ ds }) => `add${anchor}('.', '${rdata(ds).join(' ')}')`);
  const copy = options.localRoot && `zoneToCache('.', 'axfr', '${options.localRoot.address}')`;
  const files = { ...config, 'anchor.lua': lines(`clear${anchor}('.')`, added, copy, ownLua) };
  const argv = [build.program, `--config-dir=${options.dir}`];
  if (options.config === 'stock' || !atLeast(build, '4.7')) return { files, argv };
  const script = readFileSync(packagePath('orchestrator/software/drivers/pdns-start.pl'), 'utf8');
  return { files: { ...files, 'start.pl': script }, argv: ['perl', 'start.pl', ...argv] };
}

function departures(build: Build, { config, validate = true, debug }: ResolverOptions) {
  if (config === 'stock') return [];
  const byDefault = atLeast(build, '4.5') ? 'does so only when the client sets AD or DO' : 'validates none';
  return listDepartures({
    'dnssec=validate': validate && `It validates every answer. By default it ${byDefault}.`,
    'query-local-address': 'It has an IPv6 source address. By default it asks servers over IPv4 alone.',
    'start.pl':
      atLeast(build, '4.7') &&
      'rootlab pings its control socket, so that it primes at once. Left alone it may prime seconds later.',
    'security-poll-suffix=': 'It does not ask for security notices about its release. By default it does.',
    'threads=1': 'It has one worker thread. By default it has two.',
    'pdns-distributes-queries=no': 'No thread of its own hands queries out. Before 4.9 one does by default.',
    'stats-ringbuffer-entries=0': 'It keeps no statistics of recent queries.',
    'loglevel=5': !debug && 'It logs a little less.',
    'record-cache-shards=16': atLeast(build, '4.4') && 'Its record cache has 16 parts, not 1,024.',
    'packetcache-shards=16': atLeast(build, '4.9') && 'Its packet cache has 16 parts, not 1,024.',
  });
}

export const pdnsRecursor: Family = {
  name: 'pdns-recursor',
  packages: ['pdns-recursor'],
  program: 'pdns_recursor',
  version: { flag: '--version', pattern: /PowerDNS Recursor (\d+\.\d+\.\d+(?:-(?:alpha|beta|rc)\d+)?)/ },
  recipe: {
    packages: [
      'libssl-dev',
      'libboost-dev',
      'libboost-context-dev',
      'libboost-filesystem-dev',
      'libboost-system-dev',
      'libboost-thread-dev',
      'libluajit-5.1-dev',
      'ragel',
      'cargo',
      'curl',
      'publicsuffix',
    ],
    // A git checkout holds all PowerDNS products, and would download the public suffix list and the
    // tools that write its man pages.
    script: `
      if [ -d pdns/recursordist ]; then
        cd pdns/recursordist
        export BUILDER_VERSION="\${SOURCE_REF#rec-}"
        case "$BUILDER_VERSION" in [0-9]*.*.*) ;; *) BUILDER_VERSION=99.0.0 ;; esac
        rm -f effective_tld_names.dat
        cp /usr/share/publicsuffix/public_suffix_list.dat effective_tld_names.dat
        touch pdns_recursor.1 rec_control.1
      fi
      [ -x configure ] || autoreconf -fi
      ./configure --prefix=/usr/local "$@"
      make -j "$JOBS"
      install -D pdns_recursor "$DESTDIR/usr/local/sbin/pdns_recursor"`,
  },
  checkConfig(build) {
    if (takesYaml(build)) for (const line of build.config ?? []) parseSections(build, line);
  },
  resolver: { launch, departures, localRoot },
};
