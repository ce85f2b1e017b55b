import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { unique } from '../../../common/collections.ts';
import { InputError } from '../../../common/input-error.ts';
import type { Build } from '../build.ts';
import { bind } from './bind.ts';
import { dnsmasq } from './dnsmasq.ts';
import { ConfigFiles } from './files.ts';
import { knotResolver } from './knot-resolver.ts';
import { pdnsRecursor } from './pdns-recursor.ts';
import type { ConfigReader, ConfigUse, Edit, WholeConfig } from './reading.ts';
import { findRealKsks } from './twins.ts';
import { unbound } from './unbound.ts';

const READERS: Record<string, ConfigReader> = {
  bind,
  unbound,
  'knot-resolver': knotResolver,
  // PowerDNS comes last, since any `name=value` line fits it.
  dnsmasq,
  'pdns-recursor': pdnsRecursor,
};

const USUAL_NAMES = {
  bind: /^named/,
  unbound: /^unbound/,
  'knot-resolver': /^kresd/,
  'pdns-recursor': /^recursor/,
  dnsmasq: /^dnsmasq/,
};

/** Tells a config's family by its text, or else by its name. */
export const familyOfConfig = (path: string, text: string): string | undefined =>
  Object.entries(READERS).find(([, { signature }]) => signature.test(text))?.[0] ??
  Object.entries(USUAL_NAMES).find(([, pattern]) => pattern.test(basename(path)))?.[0];

function readerOf({ id, driver, config = [] }: Build): ConfigReader {
  const reader = READERS[driver];
  if (config.length > 0)
    throw new InputError(`${id} has config lines of its own, so it cannot run a whole config.`);
  if (reader) return reader;
  throw new InputError(
    `${id} cannot run a whole config. These families can: ${Object.keys(READERS).join(', ')}.`,
  );
}

export const findBuiltInKsks = ({ tree, program }: Build): string[] =>
  findRealKsks(readFileSync(join(tree, program), 'latin1'));

/** Reads the config that lies at `source` on this machine, and that the resolver knows as `path`. */
export function readWholeConfig(
  build: Build,
  given: { source: string; path: string; sysroot: string },
): WholeConfig {
  const files = new ConfigFiles(given.sysroot, build.tree);
  files.copyFrom(given.source, given.path);
  const reader = readerOf(build);
  const config = { ...reader.read(given.path, files, build), files };
  if (!reader.hasBuiltInKeys || findBuiltInKsks(build).length > 0) return config;
  const untested = [
    `the lab cannot find the keys that are built into ${build.program}, which may be a script`,
  ];
  return { ...config, entrances: [], untested };
}

export function usePackagedConfig(build: Build): ConfigUse {
  const reader = readerOf(build);
  if (!build.suite)
    throw new InputError(`${build.id} is from no Debian package, so it has no config: debian.`);
  if (!reader.packagedPath)
    throw new InputError(`The package of ${build.id} has no config, so it has no config: debian.`);
  const files = new ConfigFiles(build.tree, build.tree);
  const config = { ...reader.read(reader.packagedPath, files, build), files };
  if (config.untested.length > 0)
    throw new InputError(`Under config: debian, ${build.id} cannot run: ${config.untested[0]}.`);
  return { config, entrance: config.entrances[0] };
}

/** Gives the contents of the config's files by path, after these edits. Their lines are those of the originals. */
export function contentsAfter(
  { files, alias, labEdits = [] }: WholeConfig,
  edits: Edit[],
): Map<string, string> {
  const contents = new Map([...files.copies].map(([path, { content }]) => [path, content]));
  for (const edit of [...labEdits, ...edits].sort((a, b) => b.line - a.line)) {
    const lines = (contents.get(edit.file) ?? '').replace(/\n$/, '').split('\n');
    if ('add' in edit) lines.splice(edit.line - 1, 0, edit.add);
    if ('by' in edit) lines[edit.line - 1] = lines[edit.line - 1]?.replace(edit.replace, () => edit.by) ?? '';
    if ('delete' in edit) contents.delete(edit.file);
    else contents.set(edit.file, `${'content' in edit ? edit.content : lines.join('\n')}\n`);
  }
  if (alias) contents.set(alias.to, contents.get(alias.from) ?? '');
  return contents;
}

const SECRET_SETTING =
  /(?:secret|passw\w*|api[-_]?key|token|psk)\w*["']?[\s=:(]+(?:"([^"\n]+)"|'([^'\n]+)'|["']?([^\s"';,]+))/gi;
const RANDOM_WORD = /(?<![\w./+-])(?=[\w+/]*\d)(?=[\w+/]*[a-z])[a-z\d+][a-z\d+/]{15,}=*/gi;

/** Gives the words that no log may show: the values of settings that hold secrets, and all that looks like a key. */
export function findSecrets({ files }: WholeConfig): string[] {
  const texts = [...files.copies.values()].map(({ content }) => content);
  const found = texts.flatMap((text) => [
    ...[...text.matchAll(SECRET_SETTING)].map(([, a, b, c]) => a ?? b ?? c ?? ''),
    ...(text.match(RANDOM_WORD) ?? []),
  ]);
  return unique(found.filter((word) => word.length > 3)).sort((a, b) => b.length - a.length);
}
