import { existsSync, realpathSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { digest, sha256OfFile } from '../../common/digest.ts';
import { isFile, isFolder } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import { isProgram } from '../host/find-program.ts';
import type { Build } from './build.ts';
import type { Family } from './drivers/family.ts';
import { outputOf, probe } from './probe.ts';

/** Labs mount their own /run and /dev. */
export function checkVisibleInLab(path: string): void {
  if (/^\/(run|dev)\//.test(realpathSync(path))) {
    throw new InputError(`A lab cannot see ${path}. Move it out of /run and /dev.`);
  }
}

function findUnder(path: string, { program }: Family): string {
  if (!existsSync(path)) throw new InputError(`${path} does not exist.`);
  if (!isFolder(path)) {
    if (!isProgram(path)) throw new InputError(`${path} is not an executable program.`);
    return path;
  }
  const places = ['sbin', 'bin', '.', 'usr/sbin', 'usr/bin', 'usr/local/sbin', 'usr/local/bin'];
  const found = places.map((folder) => join(path, folder, program)).find(isProgram);
  if (!found) throw new InputError(`${path} holds no program ${program}, in sbin, in bin or at its top.`);
  return found;
}

/** An install that was moved, or made with DESTDIR, does not find its own libraries. */
function libraryPath(prefix: string): Build['env'] {
  if (prefix === '/' || prefix === '/usr') return undefined;
  const folders = ['lib', 'lib64', 'lib/x86_64-linux-gnu', 'lib/aarch64-linux-gnu']
    .map((folder) => join(prefix, folder))
    .filter((folder) => existsSync(folder));
  return folders.length > 0 ? { LD_LIBRARY_PATH: folders.join(':') } : undefined;
}

/** Much of a resolver lies in its own libraries and modules, which change without the program changing. */
async function librariesAndModules(build: Build, prefix: string): Promise<string[]> {
  const linked = [...(await outputOf(build, ['ldd', build.program])).matchAll(/=> (\/.*) \(0x/g)]
    .map(([, path = '']) => path)
    .filter((path) => !/^(\/usr)?\/lib(64)?\//.test(path));
  const moduleDir = join(prefix, 'lib', build.driver);
  const modules = (await readdir(moduleDir, { recursive: true }).catch(() => []))
    .sort()
    .map((name) => join(moduleDir, name))
    .filter(isFile);
  return [...linked, ...modules];
}

export async function buildFromPath(family: Family, path: string): Promise<Build> {
  const program = findUnder(path, family);
  checkVisibleInLab(program);
  const folder = dirname(program);
  const prefix = ['sbin', 'bin'].includes(basename(folder)) ? dirname(folder) : folder;
  const build = await probe(family, { tree: '/', program, env: libraryPath(prefix) }, path);
  const others = await Promise.all((await librariesAndModules(build, prefix)).map(sha256OfFile));
  return { ...build, fingerprint: digest([build.fingerprint, others]) };
}
