import { isIPv4 } from 'node:net';
import { dirname, join, resolve } from 'node:path';
import { UPSTREAM_ADDRESS } from '../../../zones/addresses.ts';
import { lines } from '../drivers/config-text.ts';
import { clientsFor, isInPrefix, LOOPBACK } from './addresses.ts';
import type { ConfigFiles, Place } from './files.ts';
import { appendLine, type ConfigReader, oneEntrance } from './reading.ts';

interface Setting extends Place {
  name: string;
  value: string;
}

const [DEBIAN_CONFIG, DEBIAN_DEFAULTS, DEBIAN_KEYS] = [
  '/etc/dnsmasq.conf',
  '/etc/default/dnsmasq',
  '/usr/share/dns/root.ds',
];
const WRAPPER = '/run/rootlab.conf';

/** Lists the files of `conf-dir=FOLDER,.excluded,*.required`. dnsmasq also passes over editors' files. */
function filesIn(value: string, files: ConfigFiles): string[] {
  const [folder = '', ...endings] = value.split(',').map((word) => word.trim());
  const required = endings.filter((one) => one.startsWith('*')).map((one) => one.slice(1));
  const endsIn = (path: string, some: string[]) => some.some((ending) => ending && path.endsWith(ending));
  return files
    .glob(join(resolve('/', folder), '*'))
    .filter(
      (path) => !endsIn(path, ['~', '#', ...endings]) && (required.length === 0 || endsIn(path, required)),
    )
    .filter((path) => files.take(path) !== undefined);
}

function parse(from: Place, file: string, files: ConfigFiles): Setting[] {
  return files
    .require(file, from)
    .split('\n')
    .flatMap((text, index) => {
      const [, name, rest = ''] = /^\s*([\w-]+)\s*(?:=(.*))?/.exec(text) ?? [];
      if (!name) return [];
      const value = rest.replace(/\s#.*|"/g, '').trim();
      const setting = { file, line: index + 1, name, value };
      if (name === 'conf-dir') return filesIn(value, files).flatMap((one) => parse(setting, one, files));
      const includes = name === 'conf-file' || (name === 'servers-file' && files.take(resolve('/', value)));
      return includes ? parse(setting, resolve('/', value), files) : setting;
    });
}

/** Debian's service gives dnsmasq more on its command line: a folder of configs, and the root's keys. */
function readDebianService(files: ConfigFiles): { folder?: string; anchors: string[] } {
  const defaults = files.take(DEBIAN_DEFAULTS);
  if (defaults === undefined) return { anchors: [] };
  const records = [...(files.take(DEBIAN_KEYS) ?? '').matchAll(/^\.\s.*\bDS\s+(.*\S)/gm)];
  return {
    folder: /^CONFIG_DIR=["']?([^"'\s]+)/m.exec(defaults)?.[1],
    anchors: records.map(([, data = '']) => anchorLine(data)),
  };
}

const anchorLine = (ds: string) => `trust-anchor=.,${ds.split(/\s+/).join(',')}`;

/**
 * A server for single domains stays. The lab lacks the config's interfaces, and under any way to listen but
 * `bind-interfaces`, dnsmasq would close the TCP connections that come in on the lab's.
 */
const isReplaced = ({ name, value }: Setting) =>
  /^(bind-dynamic|(except-)?interface)$/.test(name) ||
  (/^(server|local)$/.test(name) && /^([^/]|\/[#.]\/)/.test(value));

export const dnsmasq: ConfigReader = {
  signature:
    /^\s*((dnssec|no-resolv|domain-needed|bogus-priv)\s*$|(conf-file|conf-dir|listen-address|interface|server|cache-size|trust-anchor)=[\w./:])/m,
  read(path, files) {
    const top = { file: path, line: 0 };
    const { folder, anchors } = path === DEBIAN_CONFIG ? readDebianService(files) : { anchors: [] };
    const settings = [path, ...(folder ? filesIn(folder, files) : [])].flatMap((one) =>
      parse(top, one, files),
    );
    const valuesOf = (...names: string[]) =>
      settings.filter(({ name }) => names.includes(name)).map(({ value }) => value);
    for (const value of valuesOf('addn-hosts', 'hostsdir', 'dhcp-hostsfile', 'dhcp-optsfile'))
      files.take(resolve('/', value));
    for (const value of valuesOf('log-facility', 'dhcp-leasefile', 'dnssec-timestamp'))
      if (value.startsWith('/')) files.folders.add(dirname(value));
    files.folders.add('/var/lib/misc');

    const addresses = valuesOf('listen-address').flatMap((value) => value.split(/\s*,\s*/));
    const socket = {
      address: addresses.find(isIPv4) ?? LOOPBACK,
      port: Number(valuesOf('port').at(-1) ?? 53),
    };
    const client = isInPrefix(socket.address, '127/8') ? LOOPBACK : clientsFor([]).at(-1);
    const own = [
      'no-resolv',
      `server=${UPSTREAM_ADDRESS}`,
      'bind-interfaces',
      `listen-address=${socket.address}`,
    ];
    return {
      // With --no-daemon it also logs to standard error, whatever the config says.
      ...{ args: ['--no-daemon', `--conf-file=${WRAPPER}`], workingDir: '/', addresses },
      ...oneEntrance(socket, client, socket.port === 0 && 'port=0 turns its DNS off'),
      added: { [WRAPPER]: lines(`conf-file=${path}`, folder && `conf-dir=${folder}`, anchors, own) },
      labEdits: settings
        .filter(isReplaced)
        .map(({ file, line, name }) => ({ file, line, replace: name, by: `#${name}` })),
      accounts: ['nobody', 'dip', ...valuesOf('user', 'group')],
      notes: [
        'Its upstream servers were replaced by a resolver of the lab, which does not validate. Yours must be ready too.',
        ...(anchors.length > 0
          ? [`It got the keys of ${DEBIAN_KEYS}, as it does from Debian's service.`]
          : []),
      ],
      trust: (ds) => [appendLine(files, path, anchorLine(ds))],
    };
  },
};
