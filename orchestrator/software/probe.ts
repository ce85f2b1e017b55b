import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { InputError } from '../../analysis/input-error.ts';
import type { Build } from './build.ts';
import type { Family } from './drivers/family.ts';
import { sandboxed } from './sandbox.ts';

const PROBE_TIMEOUT_MS = 30_000;

export const digest = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);

export const sha256 = async (file: string): Promise<string> =>
  createHash('sha256')
    .update(await readFile(file))
    .digest('hex');

type Located = Pick<Build, 'tree' | 'program' | 'env'>;

/** Asks a program for its version, with no network: one that mistakes the flag might start resolving. */
async function readVersion(family: Family, located: Located): Promise<string> {
  const argv = sandboxed(located, { dir: '/', share: [] }, [located.program, family.version.flag]);
  const { all, shortMessage } = await execa('unshare', ['-Urn', ...argv], {
    all: true,
    reject: false,
    stdin: 'ignore',
    timeout: PROBE_TIMEOUT_MS,
  });
  const version = family.version.pattern.exec(all ?? '')?.[1];
  if (version) return version;
  const said = all?.trim().split('\n')[0]?.slice(0, 200) || (all === undefined && shortMessage) || 'nothing';
  throw new InputError(
    `"${located.program} ${family.version.flag}" gave no version of ${family.name}. It said: ${said}`,
  );
}

/** Reads a program's identity from the binary itself. */
export async function probe(family: Family, located: Located, origin: string): Promise<Build> {
  const version = await readVersion(family, located);
  const fingerprint = digest(version, await sha256(join(located.tree, located.program)));
  return { id: `${family.name}-${version}`, driver: family.name, version, origin, fingerprint, ...located };
}
