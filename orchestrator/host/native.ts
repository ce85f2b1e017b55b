import { readFile } from 'node:fs/promises';
import { arch } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { digest } from '../../common/digest.ts';
import { makeOnce } from '../../zones/cache.ts';
import { cachePath, packagePath } from '../paths.ts';

const STRICT = ['-std=gnu11', '-O2', '-Wall', '-Wextra', '-Werror'];

/** Compiles one of the package's C files, by its path there, and gives the result. That is cached. */
export async function compileNative(source: string, flags: string[] = []): Promise<Buffer> {
  const [path, args] = [packagePath(source), [...STRICT, ...flags]];
  const dir = cachePath('native', digest([args, arch(), await readFile(path, 'utf8')]));
  await makeOnce(dir, async (cwd) => {
    const { failed, code, stderr } = await execa('cc', [path, ...args, '-o', 'out'], { cwd, reject: false });
    if (code === 'ENOENT') throw new Error('The C compiler cc is missing. Run "rootlab setup".');
    if (failed) throw new Error(`Cannot compile ${source}:\n${stderr}`);
  });
  return readFile(join(dir, 'out'));
}
