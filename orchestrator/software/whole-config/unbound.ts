import { dirname, join, resolve } from 'node:path';
import { findAllowedClient, findPlainSocket, LOOPBACK, parseSocket, WILDCARD } from './addresses.ts';
import type { ConfigFiles, Place } from './files.ts';
import { appendAnchor, type ConfigReader, FORWARDS, oneEntrance, ROOT_RECORD } from './reading.ts';

interface Setting extends Place {
  name: string;
  values: string[];
}

/** The start of an IPv6 address looks like the name of a setting. */
const TOKEN = /"([^"\n]*)"|'([^'\n]*)'|#.*|(?<!\S)(?![a-f\d]{1,4}:)([a-z][a-z\d-]*):|([^\s"']+)|\n/g;

/** Debian's service makes the first of these files from the second, if it is missing. */
const [DEBIAN_STATE, DEBIAN_KEYS] = ['/var/lib/unbound/root.key', '/usr/share/dns/root.key'];

const WRAPPER = '/run/rootlab.conf';

function parse(from: Place, file: string, files: ConfigFiles, state: { dir: string }): Setting[] {
  const own: Setting[] = [];
  let line = 1;
  for (const [token, double, single, name, bare] of files.require(file, from).matchAll(TOKEN)) {
    const value = double ?? single ?? bare;
    if (name) own.push({ file, line, name, values: [] });
    else if (value !== undefined) own.at(-1)?.values.push(value);
    else if (token === '\n') line++;
  }
  return own.flatMap((setting) => {
    const path = resolve(state.dir, setting.values[0] ?? '');
    if (setting.name === 'directory') state.dir = path;
    if (!/^include(-toplevel)?$/.test(setting.name)) return setting;
    return files.glob(path).flatMap((one) => parse(setting, one, files, state));
  });
}

/** A clause begins with a setting that has no value. */
function forwardsRoot(settings: Setting[]): boolean {
  let clause = '';
  return settings.some(({ name, values: [value] }) => {
    if (value === undefined) clause = name;
    return clause === 'forward-zone' && name === 'name' && value === '.';
  });
}

export const unbound: ConfigReader = {
  packagedPath: '/etc/unbound/unbound.conf',
  signature: /^\s*(server|include|include-toplevel|forward-zone|remote-control):/m,
  read(path, files) {
    const settings = parse({ file: path, line: 0 }, path, files, { dir: dirname(path) });
    const all = (...names: string[]) => settings.filter(({ name }) => names.includes(name));
    const valuesOf = (...names: string[]) => all(...names).map(({ values: [value = ''] }) => value);
    const last = (name: string) => valuesOf(name).at(-1);
    const [chroot = '', dir = '/etc/unbound'] = [last('chroot'), last('directory') || undefined];
    const inChroot = (value: string) => (value.startsWith(chroot) ? value : join(chroot, value));
    const locate = (value: string) => inChroot(resolve(dir, value));
    files.folders.add(inChroot(dir));

    const notes: string[] = [];
    if (valuesOf('auto-trust-anchor-file').includes(DEBIAN_STATE) && !files.take(locate(DEBIAN_STATE))) {
      files.take(locate(DEBIAN_STATE), DEBIAN_KEYS);
      notes.push(
        `${DEBIAN_STATE} was made from ${DEBIAN_KEYS}, as Debian's service makes it when it is missing.`,
      );
    }
    for (const {
      name,
      values: [value],
    } of settings) {
      if (!value || /^(directory|chroot|(server|control)-(key|cert)-file|control-interface)$/.test(name))
        continue;
      if (/^(log|pid)file$/.test(name)) files.folders.add(dirname(locate(value)));
      else if (
        /file$|^root-hints$|^tls-(service-(key|pem)|cert-bundle)$|script$/.test(name) ||
        value[0] === '/'
      )
        for (const file of [locate(value), resolve(dir, value)].flatMap((one) => files.glob(one)))
          files.take(file);
    }

    const port = Number(last('port') ?? 53);
    const given = last('interface-automatic') === 'yes' ? [WILDCARD] : valuesOf('interface', 'ip-address');
    const sockets = (given.length > 0 ? given : [LOOPBACK]).map((one) =>
      parseSocket(one.replace(/^lo\b/, LOOPBACK), port),
    );
    const device = sockets.find(({ address }) => /^[a-z][^:]*$/i.test(address))?.address;
    const client = findAllowedClient([
      { prefix: '127.0.0.0/8', allows: true },
      ...all('access-control').map(({ values: [prefix = '', action = ''] }) => ({
        prefix,
        allows: action.startsWith('allow'),
      })),
    ]);
    const obstacle = forwardsRoot(settings)
      ? FORWARDS
      : device &&
        `it listens on ${device}, which the lab does not have. Give its address in a copy of the config`;
    const anchorFiles = valuesOf('auto-trust-anchor-file', 'trust-anchor-file').map(locate);
    const anchorFile = anchorFiles.find((file) => ROOT_RECORD.test(files.copies.get(file)?.content ?? ''));
    const inline = all('trust-anchor').find(({ values: [record = ''] }) => ROOT_RECORD.test(record));
    return {
      // With -dd it logs to standard error, whatever the config says.
      ...{ args: ['-dd', '-c', WRAPPER], workingDir: dirname(path), notes },
      ...oneEntrance(findPlainSocket(sockets), client, obstacle),
      addresses: [...sockets.map(({ address }) => address), ...valuesOf('outgoing-interface')],
      // Remote control needs keys that only root may read, or that a package makes as it is installed.
      added: { [WRAPPER]: `include: "${path}"\nremote-control:\n  control-enable: no\n` },
      accounts: ['unbound', ...valuesOf('username')],
      trust(ds) {
        // Unbound passes over a plain record in a file that holds its saved state.
        if (anchorFile && valuesOf('auto-trust-anchor-file').map(locate).includes(anchorFile))
          return [{ file: anchorFile, line: 0, content: `. IN DS ${ds}` }];
        if (anchorFile) return [appendAnchor(files, anchorFile, ds)];
        return inline ? [{ file: inline.file, line: inline.line, add: `trust-anchor: ". DS ${ds}"` }] : [];
      },
    };
  },
};
