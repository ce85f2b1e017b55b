import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import type { Recipe } from '../drivers/family.ts';
import { atLeast } from '../version.ts';

export const DEFAULT_SUITE = 'bookworm';

/** Gives the `meson.build` at the top of a fetched source, or nothing. The compile reports a broken tarball. */
async function topMesonFile(work: string): Promise<string> {
  const checkedOut = await readFile(join(work, 'source/meson.build'), 'utf8').catch(() => undefined);
  if (checkedOut) return checkedOut;
  const names = ['meson.build', '*/meson.build', './*/meson.build'];
  const args = ['-xOf', join(work, 'source.tar'), '--wildcards', '--no-wildcards-match-slash', ...names];
  return (await execa('tar', args, { reject: false, stdin: 'ignore' })).stdout ?? '';
}

/** Gives the Debian suite that can compile the release in a work folder. A branch's name does not tell its version. */
export async function suiteFor({ newer }: Recipe, work: string): Promise<string> {
  if (!newer) return DEFAULT_SUITE;
  const version = /^\s*project\s*\([^)]*?\bversion\s*:\s*'([^']+)'/m.exec(await topMesonFile(work))?.[1];
  return version && atLeast({ version }, newer.from) ? newer.suite : DEFAULT_SUITE;
}
