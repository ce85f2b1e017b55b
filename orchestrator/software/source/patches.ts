import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError } from '../../../common/input-error.ts';

export interface Patch {
  name: string;
  /** The content is read as Latin-1, which keeps every byte. */
  text: string;
}

export const readPatches = (files: string[]): Promise<Patch[]> =>
  Promise.all(
    files.map(async (file) => {
      const text = await readFile(file, 'latin1').catch(({ code }) => {
        throw new InputError(
          `The patch ${file} ${code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`}.`,
        );
      });
      // patch itself takes an empty file for a success.
      if (!/^(@@ |\*{15}|diff --git )/m.test(text)) {
        throw new InputError(`${file} is no patch. Make one with "git diff" or "diff -u".`);
      }
      return { name: basename(file), text };
    }),
  );

/** Each goes in a numbered folder, so that the shell finds them in their order. */
export async function placePatches(patches: Patch[], work: string): Promise<void> {
  for (const [index, { name, text }] of patches.entries()) {
    const dir = join(work, 'patches', String(index).padStart(6, '0'));
    await mkdir(dir, { recursive: true });
    await writeFile(join(dir, name), text, 'latin1');
  }
}

/** This script runs at the top of the source. `--force` asks nothing, and never applies a patch in reverse. */
export const APPLY_PATCHES = `
  for folder in /build/patches/*/; do
    [ -d "$folder" ] || break
    name=$(ls -A "$folder")
    patch -p1 --force --input="$folder$name" || { echo "The patch $name does not apply."; exit 1; }
  done`;
