import { readdir, readFile, rename } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { makeOnce } from './cache.ts';
import { ldns } from './ldns.ts';
import type { Algorithm } from './scheme-schema.ts';

export interface KeySpec {
  role: 'ksk' | 'zsk';
  algorithm: Algorithm;
  /** For RSA only. */
  bits: number;
  /** A key that does not sign is only published, as in a key roll. */
  signs: boolean;
}

export interface Key extends KeySpec {
  /** Its files, without `.key` or `.private`. */
  path: string;
  /** The data of its DNSKEY record and, for a KSK, of its DS record. */
  dnskey: string;
  ds?: string;
}

const readData = async (path: string) =>
  (await readFile(path, 'utf8')).replace(/^.*\t(DNSKEY|DS)\t|;.*/gs, '').trim();

async function loadKey(origin: string, spec: KeySpec, dir: string): Promise<Key> {
  await makeOnce(dir, async (cwd) => {
    const size = spec.algorithm.startsWith('RSA') ? ['-b', String(spec.bits)] : [];
    await ldns('keygen', ['-a', spec.algorithm, ...size, ...(spec.role === 'ksk' ? ['-k'] : []), origin], {
      cwd,
    });
    for (const file of await readdir(cwd)) await rename(join(cwd, file), join(cwd, `key${extname(file)}`));
  });
  const path = join(dir, 'key');
  const ds = spec.role === 'ksk' ? await readData(`${path}.ds`) : undefined;
  return { ...spec, path, dnskey: await readData(`${path}.key`), ds };
}

/** A zone's keys, made the first time that they are wanted. Zones of one name share them. */
export function loadKeys(origin: string, specs: KeySpec[], cacheDir: string): Promise<Key[]> {
  const kinds = specs.map(({ role, algorithm, bits }) =>
    [role, algorithm, ...(algorithm.startsWith('RSA') ? [bits] : [])].join('-'),
  );
  return Promise.all(
    specs.map((spec, index) => {
      const number = kinds.slice(0, index + 1).filter((kind) => kind === kinds[index]).length;
      return loadKey(origin, spec, join(cacheDir, 'keys', `@${origin}`, `${kinds[index]}-${number}`));
    }),
  );
}
