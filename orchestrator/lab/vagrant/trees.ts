import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digest } from '../../../common/digest.ts';
import { InputError } from '../../../common/input-error.ts';
import { cachePath } from '../../paths.ts';
import type { Build } from '../../software/build.ts';
import { safeName } from './machines.ts';
import { type Log, runTool } from './run-tool.ts';

const UNUSED = ['dev', 'var', 'usr/share/doc', 'usr/share/man', 'usr/share/locale', 'usr/include'];

const stemOf = (build: Build) => `rootlab-${safeName(basename(dirname(build.tree)))}.`;

/** Names a build's tree on a guest. A tree is only ever replaced whole, and then gets a new name. */
export function treeName(build: Build): string {
  if (build.tree === '/') {
    throw new InputError(
      `${build.name ?? build.id} is a program of this machine, which a VM cannot run. Build it from source, or use --backend netns.`,
    );
  }
  const { ino, ctimeMs } = statSync(build.tree);
  return stemOf(build) + digest([build.tree, ino, ctimeMs], 8);
}

/** Packs a build's tree into a file system image, once, and returns the image's path. */
export async function packTree(build: Build, log: Log): Promise<string> {
  const dir = cachePath('images');
  const image = join(dir, `${treeName(build)}.squashfs`);
  if (existsSync(image)) return image;
  log(`Packing the programs of ${build.origin}`);
  mkdirSync(dir, { recursive: true });
  for (const name of readdirSync(dir)) if (name.startsWith(stemOf(build))) rmSync(join(dir, name));
  // LZ4 is the quickest to read under emulation.
  const options = ['-comp', 'lz4', '-all-root', '-no-xattrs', '-quiet', '-no-progress', '-e', ...UNUSED];
  await runTool({ name: 'pack a tree', argv: ['mksquashfs', build.tree, `${image}.new`, ...options] });
  renameSync(`${image}.new`, image);
  return image;
}
