import { copyFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { sha256OfFile } from '../../../common/digest.ts';
import { InputError } from '../../../common/input-error.ts';
import { lastLines, runInProcessGroup } from '../../host/process-group.ts';

/** Pinned source code is known by its content, and is fetched only if it has to be compiled. */
export interface Pinned {
  /** This is a checksum or a commit. */
  content: string;
  /** This is how results name the source. */
  origin: string;
  /** Puts either the folder `source` or the file `source.tar` in a work folder. */
  fetch(work: string): Promise<void>;
}

/** Results name where a build came from, and must not give away a password or token. */
export const withoutLogin = (text: string): string => text.replace(/(\w:\/\/)[^/@\s]*@/g, '$1');

async function verifyChecksum(file: string, shown: string, expected?: string): Promise<string> {
  const actual = await sha256OfFile(file);
  if (expected && actual !== expected) {
    throw new InputError(`Wrong checksum: the SHA-256 of ${shown} is ${actual}, not ${expected}.`);
  }
  return actual;
}

export async function pinFile(file: string, expected?: string): Promise<Pinned> {
  const found = await stat(file).catch(() => undefined);
  if (!found) throw new InputError(`${file} does not exist.`);
  if (!found.isFile())
    throw new InputError(`${file} is no tarball. For a repository, write source: { git: ... }.`);
  return {
    content: await verifyChecksum(file, file, expected),
    origin: basename(file),
    fetch: (work) => copyFile(file, join(work, 'source.tar')),
  };
}

export function pinUrl(url: string, expected: string): Pinned {
  const origin = withoutLogin(url);
  return {
    content: expected,
    origin,
    async fetch(work) {
      const file = join(work, 'source.tar');
      // apt's own downloader is on every host, and knows the host's proxy.
      const helper = ['/usr/lib/apt/apt-helper', '-oAPT::Sandbox::User=root', 'download-file'];
      const { ok, output } = await runInProcessGroup([...helper, url, file]);
      if (!ok) throw new InputError(`Cannot download ${origin}: ${withoutLogin(lastLines(output, 2))}`);
      await verifyChecksum(file, origin, expected);
    },
  };
}
