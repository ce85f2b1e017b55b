import { dirname, resolve } from 'node:path';
import { atLeast } from '../version.ts';
import { clientsFor, hostsIn, isInPrefix, LOOPBACK, type Socket } from './addresses.ts';
import type { ConfigFiles, Place } from './files.ts';
import {
  appendLine,
  type ConfigReader,
  type Edit,
  type Entrance,
  FORWARDS,
  NO_CLIENT,
  NO_SOCKET,
} from './reading.ts';

interface Statement extends Place {
  words: string[];
  /** These are the statements in its braces, if it has any. */
  block?: Statement[];
}

const TOKEN = /"((?:[^"\\]|\\.)*)"|(?:#|\/\/).*|\/\*[\s\S]*?\*\/|([{};!]|[^\s{};!"#]+)|\n/g;
const KEY_STATEMENTS = ['trust-anchors', 'managed-keys', 'trusted-keys'];
const MOST_DEPTH = 20;

/** Parses a file with its includes. `directory` takes effect at once, as it does in BIND. */
function parse(from: Place, file: string, files: ConfigFiles, state: { dir: string }): Statement[] {
  const top: Statement[] = [];
  const open: Statement[] = [];
  let current: Statement | undefined;
  let line = 1;
  for (const [token, quoted, bare] of files.require(file, from).matchAll(TOKEN)) {
    if (bare === '}') current = open.pop();
    else if (bare === ';' && current) {
      const [place, [keyword, path = '']] = [current, current.words];
      if (keyword === 'directory') state.dir = resolve(state.dir, path);
      const paths = keyword === 'include' && files.glob(resolve(state.dir, path));
      (open.at(-1)?.block ?? top).push(
        ...(paths ? paths.flatMap((one) => parse(place, one, files, state)) : [place]),
      );
      current = undefined;
    } else if (bare === '{') {
      open.push(Object.assign(current ?? { file, line, words: [] }, { block: current?.block ?? [] }));
      current = undefined;
    } else if (bare !== ';' && (quoted ?? bare) !== undefined) {
      current ??= { file, line, words: [] };
      current.words.push(quoted ?? bare ?? '');
    }
    line += token.split('\n').length - 1;
  }
  return top;
}

const named = (statements: Statement[] = [], ...keywords: string[]) =>
  statements.filter(({ words: [keyword = ''] }) => keywords.includes(keyword));

const flatten = (statements: Statement[] = []): Statement[] =>
  statements.flatMap((one) => [one, ...flatten(one.block)]);

const wordsIn = (statements?: Statement[]) => flatten(statements).flatMap(({ words }) => words);
const isNo = (statement?: Statement) => /^(no|false|0)$/i.test(statement?.words[1] ?? '');

/** Gives a test of whether an address match list allows an address. Its first element that matches decides. */
function matcherOf(config: Statement[], own: string[]) {
  const match = (list: Statement[], address: string, depth: number): boolean | undefined => {
    for (const { words, block } of depth < MOST_DEPTH ? list : []) {
      const [word = ''] = words.filter((one) => one !== '!');
      const inner = block ?? named(config, 'acl').find((acl) => acl.words[1] === word)?.block;
      const isOwn = (word === 'localhost' || word === 'localnets') && own.includes(address);
      if (inner ? match(inner, address, depth + 1) : word === 'any' || isOwn || isInPrefix(address, word))
        return words[0] !== '!';
    }
    return undefined;
  };
  return (list: Statement | undefined, address: string, byDefault = true) =>
    list ? match(list.block ?? [], address, 0) === true : byDefault;
}

function findSockets(config: Statement[], options: Statement[]): Socket[] {
  const port = Number(named(options, 'port')[0]?.words[1] ?? 53);
  const lists = named(options, 'listen-on');
  if (lists.length === 0) return [{ address: LOOPBACK, port }];
  const mentioned = hostsIn(wordsIn([...lists, ...named(flatten(config), 'match-destinations', 'acl')]));
  const allows = matcherOf(config, [LOOPBACK]);
  return lists
    .filter(({ words }) => !words.some((word) => ['tls', 'http', 'proxy'].includes(word)))
    .flatMap((list) =>
      [...new Set([LOOPBACK, ...mentioned])]
        .filter((address) => allows(list, address))
        .map((address) => ({ address, port: list.words[1] === 'port' ? Number(list.words[2]) : port })),
    );
}

/** Views can differ in their trust, so each that recurses needs a client of its own. */
function findEntrances(config: Statement[], options: Statement[], sockets: Socket[]) {
  const views = named(config, 'view').filter(({ words }) => !/^(ch|chaos|hs)$/i.test(words[2] ?? ''));
  const scopes = views.length > 0 ? views : [{ words: [], block: config }];
  const clients = clientsFor(wordsIn(config));
  const entrances: Entrance[] = [];
  const untested: string[] = [];
  for (const scope of scopes) {
    const setting = (...keywords: string[]) =>
      keywords.flatMap((keyword) => named([...(scope.block ?? []), ...options], keyword))[0];
    const admits = (client: string, { address }: Socket) => {
      const own = [LOOPBACK, address];
      const allows = matcherOf(config, own);
      const chosen = scopes.find(
        ({ block }) =>
          allows(named(block, 'match-clients')[0], client) &&
          allows(named(block, 'match-destinations')[0], address),
      );
      return (
        chosen === scope &&
        !allows(setting('blackhole'), client, false) &&
        ['allow-query', 'allow-query-cache'].every((keyword) => allows(setting(keyword), client)) &&
        allows(setting('allow-recursion', 'allow-query-cache', 'allow-query'), client, own.includes(client))
      );
    };
    if (isNo(setting('recursion')) || setting('allow-recursion')?.block?.[0]?.words[0] === 'none') continue;
    const root = named(scope.block, 'zone').find(({ words }) => words[1] === '.');
    const forwarders = named(root?.block, 'forwarders')[0] ?? setting('forwarders');
    const view = scope.words[1];
    const socket = sockets.find((one) => clients.some((client) => admits(client, one)));
    const client = socket && clients.find((one) => admits(one, socket));
    const forwards = Boolean(forwarders?.block?.length);
    const obstacle = forwards ? FORWARDS : sockets.length > 0 ? NO_CLIENT : NO_SOCKET;
    if (socket && client && !forwards) entrances.push({ view, client, socket });
    else untested.push(view ? `in the view "${view}", ${obstacle}` : obstacle);
  }
  return { entrances, untested: entrances.length + untested.length > 0 ? untested : ['it does not recurse'] };
}

/** BIND takes no static key beside a managed one, and no `trust-anchors` beside `managed-keys`. */
function renderKeyStatement(keyword: string, isManaged: boolean, ds: string): string {
  const statement = keyword === 'managed-keys' ? keyword : 'trust-anchors';
  return `${statement} { . ${isManaged ? 'initial' : 'static'}-ds ${ds.replace(/\S+$/, '"$&"')}; };`;
}

export const bind: ConfigReader = {
  packagedPath: '/etc/bind/named.conf',
  signature: /^\s*(options\s*\{|include\s+"[^"]*"\s*;|(view|zone|acl)\s[^{:=]*\{)/m,
  hasBuiltInKeys: true,
  read(path, files, build) {
    const state = { dir: dirname(path) };
    const config = parse({ file: path, line: 0 }, path, files, state);
    const options = named(config, 'options')[0]?.block ?? [];
    const all = flatten(config.filter(({ words }) => words[0] !== 'logging'));
    const pathOf = (keyword: string, byDefault: string) =>
      resolve(state.dir, named(options, keyword)[0]?.words[1] ?? byDefault);
    for (const {
      words: [keyword = '', value],
    } of all) {
      if (!value || value === 'none' || keyword === 'directory') continue;
      if (/^(pid|dump|lock|\w*statistics|secroots|recursing)-file$|^session-keyfile$/.test(keyword))
        files.folders.add(dirname(resolve(state.dir, value)));
      else if (/file$|directory$|^journal$|keytab$/.test(keyword)) files.take(resolve(state.dir, value));
    }
    for (const { words } of named(flatten(named(config, 'logging')), 'file'))
      files.folders.add(dirname(resolve(state.dir, words[1] ?? '')));
    const savedDir = pathOf('managed-keys-directory', '.');
    const saved = files.glob(`${savedDir}/{managed-keys.bind,*.mkeys}{,.jnl}`);
    for (const file of saved) files.take(file);
    // From 9.20, BIND reads a file in place of its built-in keys only if the config names one.
    const keysFile = pathOf('bindkeys-file', atLeast(build, '9.20') ? '/dev/null' : '/etc/bind/bind.keys');
    const defaults = files.take(keysFile) ? parse({ file: path, line: 0 }, keysFile, files, state) : [];

    const trust = (ds: string): Edit[] => {
      const rootKeys = (statements: Statement[]) =>
        named(statements, ...KEY_STATEMENTS).flatMap(({ file, line, words: [keyword = ''], block }) => {
          const kind = named(block, '.')[0]?.words[1];
          return kind
            ? [{ file, line, add: renderKeyStatement(keyword, kind.startsWith('initial'), ds) }]
            : [];
        });
      const builtIn = [appendLine(files, path, renderKeyStatement('trust-anchors', true, ds))];
      const edits = [rootKeys(all), rootKeys(defaults)].find((some) => some.length > 0) ?? builtIn;
      // Once it has saved its managed keys, BIND takes no more initial ones.
      return [...edits, ...saved.map((file): Edit => ({ file, line: 0, delete: true }))];
    };
    const reach = findEntrances(config, options, findSockets(config, options));
    const sources = all.filter(({ words }) => /^(query|transfer|notify)-source/.test(words[0] ?? ''));
    return {
      ...{ args: ['-g', '-c', path], workingDir: dirname(path), trust, ...reach },
      notes:
        saved.length > 0 ? [] : [`It had no saved keys in ${savedDir}, so it started as a new install does.`],
      addresses: wordsIn([...named(options, 'listen-on-v6'), ...sources]),
    };
  },
};
