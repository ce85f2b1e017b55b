import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join, resolve } from 'node:path';
import { InputError } from '../../../common/input-error.ts';
import type { Build } from '../build.ts';
import { findPlainSocket, hostsIn, LOOPBACK, parseSocket, type Socket } from './addresses.ts';
import { findUnfollowed, type LuaCall, readLua } from './lua.ts';
import { appendAnchor, type ConfigReader, FORWARDS, oneEntrance, ROOT_RECORD } from './reading.ts';

const WORKING_DIR = '/var/lib/knot-resolver';
const PRELUDE_FILE = '/run/rootlab.lua';

/** The whole cache file is allocated at once, in the lab's memory. */
const PRELUDE = `if log_target then log_target('stderr') end
local open = cache.open
rawset(cache, 'open', function (size, storage) return open(math.min(size, 10 * MB), storage) end)
`;

/** The program names its own Lua, and that names the key file that it was built to read. */
function findDefaultKeyFile({ tree, program }: Build): string | undefined {
  const [, path = ''] =
    /\0(\/[\w./+-]+\/sandbox\.lua)/.exec(readFileSync(join(tree, program), 'latin1')) ?? [];
  try {
    const code = readFileSync(join(tree, path), 'latin1');
    return /trust_anchors\.add_file\('([^']+)'/.exec(code)?.[1];
  } catch {
    return undefined;
  }
}

function socketsOf({ text, strings }: LuaCall): Socket[] {
  if (/kind\s*=\s*['"](?!dns['"])|tls\s*=\s*true/.test(text)) return [];
  const port = Number(/,\s*(\d+)\s*[,)]/.exec(text)?.[1] ?? 53);
  const addresses = /net\.lo\b/.test(text) ? [LOOPBACK] : strings;
  return addresses.map((one) => parseSocket(one, port));
}

export const knotResolver: ConfigReader = {
  packagedPath: '/etc/knot-resolver/kresd.conf',
  signature: /^\s*(net\.listen|modules\s*[=.]|trust_anchors\.|policy\.add|cache\.(size|open))/m,
  read(path, files, build) {
    if (/\.ya?ml$/.test(path))
      throw new InputError(
        'The lab runs Knot Resolver without its manager. Give the Lua that "kresctl convert" prints.',
      );
    const calls = readLua({ file: path, line: 0 }, path, files, WORKING_DIR);
    const all = (pattern: RegExp) => calls.filter(({ name }) => pattern.test(name));
    const defaultKeys = findDefaultKeyFile(build);
    for (const file of [defaultKeys ?? [], '/usr/share/dns/root.hints'].flat()) files.take(file);
    files.folders.add('/var/cache/knot-resolver');
    for (const folder of files.copies.get(path)?.content.match(/(?<=lmdb:\/\/)\/[^'"]+/g) ?? [])
      files.folders.add(folder);

    const passed = all(/^view:addr$/).filter(({ text }) => !/DROP|DENY|REFUSE|NO_ANSWER/.test(text));
    const [client = LOOPBACK] = hostsIn(passed.flatMap(({ strings }) => strings));
    const forwards = all(/^policy\.(all|slice)$/).some(({ text }) => /FORWARD|STUB/.test(text));
    const unknownKeys = !defaultKeys && 'the lab cannot tell which key file this build reads by default';
    const obstacle = findUnfollowed(calls) ?? (forwards ? FORWARDS : unknownKeys);
    const anchor = all(/^trust_anchors\.(add|add_file|config)$/).findLast(({ name, strings: [first = ''] }) =>
      ROOT_RECORD.test(
        name.endsWith('add') ? first : (files.copies.get(resolve(WORKING_DIR, first))?.content ?? ''),
      ),
    );
    return {
      ...{ args: ['-n', '-c', PRELUDE_FILE, '-c', path], workingDir: WORKING_DIR },
      ...oneEntrance(findPlainSocket(all(/^net\.listen$/).flatMap(socketsOf)), client, obstacle),
      addresses: all(/^net\./).flatMap(({ strings }) => strings.filter((one) => isIP(one))),
      accounts: all(/^user$/).flatMap(({ strings }) => strings),
      added: { [PRELUDE_FILE]: PRELUDE, '/etc/hosts': '' },
      notes: ['Its cache was held to 10 MB.'],
      trust(ds) {
        if (anchor?.name !== 'trust_anchors.add')
          return [appendAnchor(files, resolve(WORKING_DIR, anchor?.strings[0] ?? defaultKeys ?? ''), ds)];
        // A second call would replace the first.
        const replace = 'trust_anchors.add(';
        return [{ file: anchor.file, line: anchor.line, replace, by: `${replace}'. IN DS ${ds}\\n' .. ` }];
      },
    };
  },
};
