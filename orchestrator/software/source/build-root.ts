import { existsSync } from 'node:fs';
import { readdir, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { digest } from '../../../common/digest.ts';
import { cachePath } from '../../paths.ts';
import { fillOnce, type Log } from '../cache-entry.ts';
import { treeOf } from '../manifest.ts';
import { extract } from '../unpack.ts';

/** Debian's essential packages are named too, since nothing declares that it depends on them. */
const TOOLCHAIN =
  `base-files bash coreutils dash debianutils diffutils findutils gawk grep hostname libc-bin sed
  tar gzip bzip2 xz-utils file perl python3 gcc g++ libc6-dev make pkg-config autoconf automake libtool
  bison flex patch`.split(/\s+/);

/** These are the links that the packages' scripts would have made. */
const ALTERNATIVES = {
  cc: /^gcc$/,
  'c++': /^g\+\+$/,
  awk: /^gawk$/,
  yacc: /^bison\.yacc$/,
  which: /^which\.debianutils$/,
  aclocal: /^aclocal-[\d.]+$/,
  automake: /^automake-[\d.]+$/,
};

async function linkAlternatives(bin: string): Promise<void> {
  const programs = await readdir(bin);
  for (const [name, pattern] of Object.entries(ALTERNATIVES)) {
    const target = programs.find((program) => pattern.test(program));
    if (target && !programs.includes(name)) await symlink(target, join(bin, name));
  }
}

/** Unpacks a suite with a compiler and these packages, and gives its tree. */
export async function buildRoot(suite: string, extra: string[], report: Log): Promise<string> {
  const packages = [...new Set([...TOOLCHAIN, ...extra])].sort();
  const entry = cachePath('build-roots', `${suite}-${digest([packages])}`);
  const log = (line: string) => report(`build root: ${line}`);
  await fillOnce(entry, {
    log,
    ready: () => existsSync(treeOf(entry)),
    async fill(dir) {
      await extract(suite, packages, treeOf(dir), log);
      await linkAlternatives(join(treeOf(dir), 'usr/bin'));
    },
  });
  return treeOf(entry);
}
