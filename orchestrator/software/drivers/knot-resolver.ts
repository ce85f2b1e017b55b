import { both } from '../../../common/address-pair.ts';
import type { Build } from '../build.ts';
import { anchorsOf } from './anchors.ts';
import { lines, plainDs } from './config-text.ts';
import { listDepartures, NO_SIGNALS } from './departures.ts';
import type { CopySource, Launch, ResolverOptions } from './driver.ts';
import type { Family } from './family.ts';

const prefill = ({ url, certificateFile }: CopySource) => [
  // Otherwise a download now and then dies inside cqueues (wahern/cqueues issue 234), and no other follows it.
  'jit.off() jit.flush()',
  "modules.load('prefill')",
  // Otherwise a copy that is refused leaves no word in the log.
  "if log_groups then log_groups({ 'prefil' }) end",
  `prefill.config({ ['.'] = { url = '${url}', ca_file = '${certificateFile}' } })`,
];

/** Without a named mode, `stock` loads the lab's key as the build loads its own. Debian's builds do not manage it. */
const anchorModeOf = ({ anchorMode, config }: ResolverOptions) =>
  anchorMode ?? (config === 'stock' ? 'as-built' : 'static');

function trustAnchors(options: ResolverOptions, records: string[]) {
  const remove = "trust_anchors.remove('.')";
  if (options.validate === false || records.length === 0) return [remove];
  const file = `'${options.dir}/root.key'`;
  return {
    // A second call of `add` would replace the first, though its warning speaks of extending.
    static: [remove, `trust_anchors.add('${records.join('\\n')}')`],
    managed: [remove, `trust_anchors.add_file(${file}, false)`],
    'as-built': [
      "local read_only = not (trust_anchors.keysets['\\0'] or {}).managed",
      remove,
      `trust_anchors.add_file(${file}, read_only)`,
    ],
  }[anchorModeOf(options)];
}

/** Release 6 has a manager that turns YAML into this same Lua; its `kresd` still runs alone. */
function launch(build: Build, options: ResolverOptions): Launch {
  const { dir, address, hintsFile, forwardTo, validate = true, serverAddresses = [] } = options;
  const stock = options.config === 'stock';
  const records = anchorsOf(options).map(({ ds }) => plainDs(ds));
  const config = lines(
    // Packages log to syslog, and keep their cache in a folder that all instances share.
    "if log_target then log_target('stderr') end",
    // The whole file is allocated at once, in the lab's memory.
    `cache.open(${options.largeCache ? 100 : 2} * MB, 'lmdb://${dir}')`,
    both(address).map((own) => `net.listen('${own}', 53, { kind = 'dns' })`),
    `net.outgoing_v4('${address[4]}')`,
    `net.outgoing_v6('${address[6]}')`,
    !stock && "modules.unload('ta_signal_query')",
    trustAnchors(options, records),
    options.minimise === false && "option('NO_MINIMIZE', true)",
    (hintsFile || serverAddresses.length > 0) && "modules.load('hints > iterate')",
    hintsFile && `hints.root_file('${hintsFile}')`,
    serverAddresses.map(({ name, address }) => `hints.set('${name} ${address}')`),
    forwardTo && `policy.add(policy.all(policy.${validate ? 'FORWARD' : 'STUB'}('${forwardTo}')))`,
    options.ednsSize !== undefined && `net.bufsize(${options.ednsSize})`,
    options.localRoot && prefill(options.localRoot),
    build.config,
  );
  return {
    files: {
      'kresd.conf': config,
      ...(anchorModeOf(options) !== 'static' && { 'root.key': lines(records) }),
    },
    argv: [build.program, '-n', ...(options.debug ? ['-v'] : []), '-c', `${dir}/kresd.conf`, dir],
    anchorFiles: validate && anchorModeOf(options) !== 'static' ? ['root.key'] : undefined,
  };
}

function departures(_build: Build, options: ResolverOptions) {
  const mode = options.validate !== false && anchorModeOf(options);
  return listDepartures({
    'trust_anchors.add':
      mode === 'static' &&
      "The root's key is static, as in Debian's builds. Those also ask the root for its keys, to warn of a change.",
    'trust_anchors.add_file':
      mode === 'managed' && "It manages the root's key (RFC 5011). Debian's builds do not by default.",
    'hints.set':
      options.serverAddresses &&
      "It has the root servers' addresses as local data. By default it looks them up through their TLD.",
    'cache.open': !options.largeCache && 'Its cache holds 2 MB. By default it holds 100 MB.',
    "modules.unload('ta_signal_query')": options.config !== 'stock' && NO_SIGNALS,
    'jit.off()': options.localRoot && "Lua's compiler is off. With it on, some downloads of the copy fail.",
  });
}

export const knotResolver: Family = {
  name: 'knot-resolver',
  packages: ['knot-resolver'],
  newerPackage: 'knot-resolver6',
  program: 'kresd',
  version: { flag: '-V', pattern: /Knot Resolver, version (\d+\.\d+\.\d+)/ },
  recipe: {
    packages: [
      'meson',
      'libknot-dev',
      'libuv1-dev',
      'libluajit-5.1-dev',
      'luajit',
      'liblmdb-dev',
      'libgnutls28-dev',
    ],
    script: `
      meson setup build --prefix=/usr/local --libdir=lib -Dmanaged_ta=disabled -Dinstall_root_keys=enabled "$@"
      ninja -C build -j "$JOBS" install`,
    // It needs libknot 3.3.
    newer: { from: '6', suite: 'trixie' },
  },
  localRootNeeds: { package: 'lua-http', file: '/usr/share/lua/5.1/http/request.lua' },
  resolver: { followsKeys: true, launch, departures, localRoot: () => "prefill, with Lua's compiler off" },
};
