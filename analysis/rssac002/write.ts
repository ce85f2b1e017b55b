import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../common/input-error.ts';
import { LAB_MARK, type MetricFile } from './metrics.ts';

/**
 * Checks every file before it writes one. A day's figures must not be overwritten by those of a capture that holds
 * only a second of that day, so other content is replaced only by `force`. The lab's files can be made again.
 */
export async function writeMetricFiles(dir: string, files: MetricFile[], force = false): Promise<void> {
  for (const { path, text } of files) {
    const old = await readFile(join(dir, path), 'utf8').catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw cannotWrite(dir, error);
      return text;
    });
    if (force || old === text || (old.includes(LAB_MARK) && text.includes(LAB_MARK))) continue;
    throw new InputError(
      `${join(dir, path)} already holds other figures. Give all of a day's captures at once; --force replaces the file.`,
    );
  }
  try {
    for (const { path, text } of files) {
      const target = join(dir, path);
      await mkdir(dirname(target), { recursive: true });
      await writeFile(`${target}.part`, text);
      await rename(`${target}.part`, target);
    }
  } catch (error) {
    throw cannotWrite(dir, error as NodeJS.ErrnoException);
  }
}

function cannotWrite(dir: string, { code, message }: NodeJS.ErrnoException): InputError {
  return new InputError(`Cannot write to ${dir}: ${code === 'ENOTDIR' ? 'a file is in the way' : message}.`);
}
