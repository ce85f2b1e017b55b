// A resolver that cannot read a file which its config names may run all the same, and that would look like a
// finding. The families name files in similar ways, so one parser reads the extra config of all of them.

import { existsSync, readFileSync } from 'node:fs';
import { join, normalize } from 'node:path';
import { isFile } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import { LAB_DIR } from '../paths.ts';
import type { Build } from './build.ts';
import { TOP_FOLDERS } from './sandbox.ts';

/** A reference is a file that a config names, with the setting or function that names it. */
interface FileReference {
  setting: string;
  path: string;
}

const DIR = /^\{\{\s*dir\s*\}\}\/+/;
/** Matches a path, but not a prefix length such as the `/0` of `::/0`. */
const PATH = /^(?!\/\d+$)(\{\{\s*dir\s*\}\}|~|\.\.?)?\/[\w.-]/;

/** This matches settings whose value is a file, even if it is a bare name. */
const TAKES_FILE = /file$|^root-hints$|^include|script$|^hints\.add_hosts$/;

/** This matches settings whose file the daemon makes. */
const WRITES =
  /log|dump|pid|stat(s|istics)|secroots|recursing|journal|socket|cache|lock|storage|dir(ectory)?$|session-key/;

/** With one of these in its config, a daemon fetches a zone and writes its file; BIND's logs have a `file` too. */
const FETCHES = /\b(primary|primaries|masters?|url|mirror|secondary|slave|logging|prefill)\b/;

/** This matches settings that take such a word in place of a file. */
const NO_FILE = /^(no|none|no-refresh|true|false|nil|null)$/;

const TOKEN =
  /"([^"\n]*)"|'([^'\n]*)'|(?:#|--\s|\/\/\s).*|\/\*[\s\S]*?\*\/|((?:\{\{[^}]*\}\}|[^\s"'=:;,(){}[\]])+)|[;\n]/g;

function filesNamedIn(config: string): FileReference[] {
  const named: FileReference[] = [];
  let setting = '';
  for (const [token, double, single, bare] of config.matchAll(TOKEN)) {
    const value = double ?? single ?? bare;
    if (value === undefined) setting = token === ';' || token === '\n' ? '' : setting;
    else if (PATH.test(value) || (TAKES_FILE.test(setting) && value !== '' && !NO_FILE.test(value))) {
      named.push({ setting, path: value });
      setting = '';
    } else if (bare) setting = bare.toLowerCase();
  }
  return named;
}

const isRelative = (path: string) => DIR.test(path) || !/^[/~]/.test(path);

/** A daemon runs in its own folder, so a relative path leads there too. */
const nameInFolder = (path: string) => normalize(path.replace(DIR, ''));

/** Gives the path on this machine of a file that the build sees under an absolute path. */
function inTree({ tree }: Build, path: string): string | undefined {
  const [, top = ''] = normalize(path).split('/');
  const isVisible = path.startsWith('/') && (tree === '/' ? top !== 'run' : TOP_FOLDERS.includes(top));
  return isVisible && existsSync(join(tree, path)) ? join(tree, path) : undefined;
}

/** Throws if the build's config names a file that it will not find in the lab. */
export function checkConfigPaths(build: Build): void {
  const config = (build.config ?? []).join('\n');
  for (const { setting, path } of filesNamedIn(config)) {
    const isMade = WRITES.test(setting) || (/^(zone)?file$/.test(setting) && FETCHES.test(config));
    const isThere = isRelative(path)
      ? isMade || Object.hasOwn(build.files ?? {}, nameInFolder(path))
      : path.startsWith('/dev/') || path.startsWith(`${LAB_DIR}/`) || inTree(build, path);
    if (isThere) continue;
    const name = path.split('/').at(-1);
    const advice = isMade ? '' : `Add "files: { ${name}: PATH }" to the build. `;
    throw new InputError(
      `its config names ${path}, which the lab will not have. ${advice}The config names a file in its own folder as {{dir}}/${name}.`,
    );
  }
}

const ROOT_KEY =
  /(^|["'{;\s])\.["']?\s+(\d+\s+)?(IN\s+)?(DS|DNSKEY|(static|initial)-(key|ds)|25[67]\s+3)\s/im;

/** Tells whether the config gives the root a trust anchor, itself or in a file that it names for that. */
export function namesRootAnchor(build: Build): boolean {
  const config = (build.config ?? []).join('\n');
  const texts = filesNamedIn(config)
    .filter(({ setting }) => /anchor|keys|^include/.test(setting))
    .map(({ path }) => {
      const found = isRelative(path) ? undefined : inTree(build, path);
      return String(found && isFile(found) ? readFileSync(found) : build.files?.[nameInFolder(path)]);
    });
  return [/anchor|-keys/.test(config) ? config : '', ...texts].some((text) => ROOT_KEY.test(text));
}
