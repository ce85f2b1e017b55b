import { basename, dirname, join, resolve } from 'node:path';
import { isMap, isScalar, isSeq, type Node, parseDocument } from 'yaml';
import { InputError } from '../../../common/input-error.ts';
import { atLeast } from '../version.ts';
import { findAllowedClient, findPlainSocket, LOOPBACK, parseSocket } from './addresses.ts';
import { type ConfigFiles, lineAt, type Place } from './files.ts';
import { findUnfollowed, readLua } from './lua.ts';
import { appendAnchor, appendLine, type ConfigReader, type Edit, FORWARDS, oneEntrance } from './reading.ts';

/** Its name is that of the old style, or the last part of its name in YAML, with hyphens. */
interface Setting extends Place {
  name: string;
  values: string[];
  /** It adds to the earlier values, and does not replace them. */
  adds: boolean;
}

const OLD_STYLE = /^[ \t]*([a-z][\w-]*)[ \t]*(\+?)=((?:.*\\\r?\n)*.*)/gm;
const isYaml = (text: string) => text.search(OLD_STYLE) < 0 && /^[a-z_]+:/m.test(text);

const parseOldStyle = (file: string, text: string): Setting[] =>
  [...text.matchAll(OLD_STYLE)].map(({ 1: name = '', 2: plus, 3: value = '', index }) => ({
    ...{ file, line: lineAt(text, index), name, adds: plus === '+' },
    values: value
      .replace(/(^|\s)#.*/, '')
      .split(/[\s,\\]+/)
      .filter(Boolean),
  }));

function scalarsIn(node: unknown): string[] {
  if (isSeq(node)) return node.items.flatMap(scalarsIn);
  if (isMap(node)) return node.items.flatMap(({ value }) => scalarsIn(value));
  return isScalar(node) && node.value !== null ? [String(node.value)] : [];
}

function parseYaml(file: string, text: string): Setting[] {
  const pairsOf = (node: unknown) => (isMap(node) ? node.items : []);
  const sections = pairsOf(parseDocument(text, { logLevel: 'silent' }).contents);
  return sections.flatMap((section) =>
    pairsOf(section.value).map(({ key, value }) => ({
      ...{ file, line: lineAt(text, (key as Node).range?.[0] ?? 0), values: scalarsIn(value) },
      // Several sections have a port or an address, and only that of `incoming` is for clients.
      name: `${String(section.key) === 'webservice' ? 'webserver-' : ''}${String(key).replaceAll('_', '-')}`,
      adds: isSeq(value) && value.tag !== '!override',
    })),
  );
}

/** Adds a DS record to the first list of them in `dnssec.trustanchors`. */
function addToYamlList(files: ConfigFiles, file: string, ds: string): Edit[] {
  const text = files.copies.get(file)?.content ?? '';
  const found = /^[^#\n]*?(dsrecords: *\[)|^[^#\n]*dsrecords:\s*\n( *- )/m.exec(text);
  if (!found) return [];
  const [whole, replace, item] = found;
  const line = lineAt(text, found.index + whole.length);
  return [
    replace ? { file, line, replace, by: `${replace}'${ds}', ` } : { file, line, add: `${item}'${ds}'` },
  ];
}

export const pdnsRecursor: ConfigReader = {
  packagedPath: '/etc/powerdns/recursor.conf',
  signature: /^((dnssec|recursor|incoming|outgoing):|[a-z\d]+(-[a-z\d]+)+ *\+?=|dnssec *=)/m,
  hasBuiltInKeys: true,
  read(path, files, build) {
    const [dir, text] = [dirname(path), files.require(path, { file: path, line: 0 })];
    const yaml = isYaml(text) || path.endsWith('.yml');
    if (yaml && !atLeast(build, '5.0'))
      throw new InputError(`${build.id} is too old to read ${path}, which is YAML.`);
    const parse = yaml ? parseYaml : parseOldStyle;
    const settings = parse(path, text);
    const last = (name: string) => settings.findLast((one) => one.name === name && one.values.length > 0);
    const valuesOf = (...names: string[]) =>
      settings
        .filter(({ name }) => names.includes(name))
        .reduce<string[] | undefined>(
          (old, { adds, values }) => [...(adds ? (old ?? []) : []), ...values],
          undefined,
        );
    const fileOf = (name: string) => valuesOf(name)?.map((value) => resolve(dir, value))[0];
    const [includes, includeDir] = [last('include-dir'), fileOf('include-dir')];
    if (includes && includeDir)
      for (const file of files.glob(`${includeDir}/*.${yaml ? 'yml' : 'conf'}`))
        settings.push(...parse(file, files.require(file, includes)));
    for (const { name, values } of settings) {
      for (const value of values.map((one) => one.replace(/^.*=/, ''))) {
        if (name.endsWith('-dir')) files.folders.add(resolve(dir, value));
        else if (value[0] === '/' || /file$|script$/.test(name)) files.take(resolve(dir, value));
      }
    }
    files.folders.add('/run/pdns-recursor');
    const [luaSetting, luaFile] = [last('lua-config-file'), fileOf('lua-config-file')];
    const calls = luaSetting && luaFile ? readLua(luaSetting, luaFile, files, dir) : [];

    const wordsIn = (name: string) =>
      files.copies
        .get(fileOf(name) ?? '')
        ?.content.replace(/#.*/g, '')
        .split(/[\s,'"[\]]+/);
    const port = Number(valuesOf('local-port', 'port')?.[0] ?? 53);
    const sockets = (valuesOf('local-address', 'listen') ?? [LOOPBACK]).map((one) => parseSocket(one, port));
    const allowed = wordsIn('allow-from-file') ?? valuesOf('allow-from') ?? [];
    const rules = allowed.map((word) => ({ prefix: word.replace('!', ''), allows: !word.startsWith('!') }));
    const forwarded = ['forward-zones', 'forward-zones-recurse'].flatMap((name) => valuesOf(name) ?? []);
    const forwards = [...forwarded, ...(wordsIn('forward-zones-file') ?? [])].some((word) =>
      /^\+?\.(=|$)/.test(word),
    );
    const client = rules.length > 0 ? findAllowedClient(rules) : LOOPBACK;

    // PowerDNS takes a folder and a name, and no path.
    const isUsual = /^recursor\.(conf|yml)$/.test(basename(path));
    const hintsName = yaml ? 'hint_file' : 'hint-file';
    const isOld = !yaml && atLeast(build, '5.2');
    return {
      args: [
        ...[
          `--config-dir=${dir}`,
          '--daemon=no',
          '--disable-syslog',
          '--write-pid=no',
          '--setuid=',
          '--setgid=',
        ],
        ...['--socket-dir=/run/pdns-recursor', ...(isOld ? ['--enable-old-settings'] : [])],
        ...(isUsual ? [] : ['--config-name=rootlab']),
      ],
      workingDir: dir,
      alias: isUsual ? undefined : { from: path, to: join(dir, `recursor-rootlab.${yaml ? 'yml' : 'conf'}`) },
      ...oneEntrance(findPlainSocket(sockets), client, findUnfollowed(calls) ?? (forwards && FORWARDS)),
      addresses: [
        ...sockets.map(({ address }) => address),
        ...['query-local-address', 'query-local-address6', 'source-address', 'webserver-address'].flatMap(
          (name) => valuesOf(name) ?? [],
        ),
      ],
      notes: isOld
        ? ['It was started with --enable-old-settings, without which it refuses this config.']
        : [],
      // PowerDNS keeps using the addresses of a hints file.
      followMoves: settings
        .filter(({ name }) => name === 'hint-file')
        .map(({ file, line }) => ({ file, line, replace: hintsName, by: `# ${hintsName}` })),
      trust(ds) {
        const fromLua = calls.findLast(({ name }) => name === 'readTrustAnchorsFromFile')?.strings[0];
        const anchorFile = fromLua ? resolve(dir, fromLua) : fileOf('trustanchorfile');
        const [inYaml, add] = [last('trustanchors'), `addTA('.', '${ds}')`];
        if (anchorFile) return [appendAnchor(files, anchorFile, ds)];
        if (inYaml) return addToYamlList(files, inYaml.file, ds);
        if (luaFile) return [appendLine(files, luaFile, add)];
        const lua = join(dir, 'anchors.lua');
        return yaml ? [] : [appendLine(files, path, `lua-config-file=${lua}`), appendLine(files, lua, add)];
      },
    };
  },
};
