import { copyFile, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { forFileName } from '../common/digest.ts';
import { InputError } from '../common/input-error.ts';
import { makeOnce } from './cache.ts';
import type { ZoneKey } from './changes.ts';
import { keyTag, withTag } from './key-tag.ts';
import { ldns } from './ldns.ts';
import { paddingKey } from './padding.ts';

/** This has every default filled in. A key with `padding` has no files and no DS, and its algorithm is ignored. */
export type KeySpec = ZoneKey & Required<Pick<ZoneKey, 'algorithm' | 'bits' | 'signs'>>;

export interface Key extends KeySpec {
  /** This is its files, without `.key` or `.private`. */
  path: string;
  /** This is the data of its DNSKEY record and, for a KSK, of its DS record. */
  dnskey: string;
  ds?: string;
}

const readData = async (path: string) =>
  (await readFile(path, 'utf8')).replace(/^.*\t(DNSKEY|DS)\t|;.*/gs, '').trim();

/** ldns-keygen names its files after the zone, which may be too long for that. So the key gets its owner later. */
async function makeKey(origin: string, spec: KeySpec, cwd: string): Promise<void> {
  const { role, algorithm, bits, tag } = spec;
  if (tag !== undefined && !algorithm.startsWith('RSA'))
    throw new InputError(`Only an RSA key can be given a tag, and the ${role} is of ${algorithm}.`);
  const size = algorithm.startsWith('RSA') ? ['-b', String(bits)] : [];
  await ldns('keygen', ['-a', algorithm, ...size, ...(role === 'ksk' ? ['-k'] : []), '.'], { cwd });
  for (const file of await readdir(cwd)) await rename(join(cwd, file), join(cwd, `key${extname(file)}`));
  const [key, secret, ds] = [join(cwd, 'key.key'), join(cwd, 'key.private'), join(cwd, 'key.ds')];
  const made = { dnskey: await readData(key), secret: await readFile(secret, 'utf8') };
  const pair = tag === undefined ? made : withTag(made, tag);
  if (!pair) {
    for (const file of await readdir(cwd)) await rm(join(cwd, file));
    return makeKey(origin, spec, cwd);
  }
  await writeFile(secret, pair.secret);
  await writeFile(key, `${origin}\tIN\tDNSKEY\t${pair.dnskey}\n`);
  if (role !== 'ksk') return;
  const digestType = (await readData(ds)).split(' ')[2];
  await writeFile(ds, await ldns('key2ds', ['-n', `-${digestType}`, key]));
}

const REVOKE = 128;

const withRevokeFlag = (dnskey: string) => dnskey.replace(/^\d+/, (flags) => String(Number(flags) | REVOKE));

/** Sets the REVOKE flag. ldns takes a key's flags, and so its tag, from the file beside the private one. */
async function revoke(origin: string, key: Key): Promise<Key> {
  const dir = `${dirname(key.path)}-revoked`;
  const dnskey = withRevokeFlag(key.dnskey);
  await makeOnce(dir, async (cwd) => {
    await copyFile(`${key.path}.private`, join(cwd, 'key.private'));
    await writeFile(join(cwd, 'key.key'), `${origin}\tIN\tDNSKEY\t${dnskey}\n`);
  });
  return { ...key, path: join(dir, 'key'), dnskey };
}

async function loadKey(origin: string, spec: KeySpec, dir: string): Promise<Key> {
  if (spec.padding) {
    const dnskey = paddingKey(spec.role, spec.padding, basename(dir));
    return { ...spec, path: '', dnskey: spec.revoked ? withRevokeFlag(dnskey) : dnskey };
  }
  await makeOnce(dir, (cwd) => makeKey(origin, spec, cwd));
  const path = join(dir, 'key');
  const ds = spec.role === 'ksk' ? await readData(`${path}.ds`) : undefined;
  const key = { ...spec, path, dnskey: await readData(`${path}.key`), ds };
  return spec.revoked ? revoke(origin, key) : key;
}

const tagWithFlags = ({ dnskey }: Key, flags: number) => keyTag(dnskey.replace(/^\d+/, String(flags)));

/**
 * ldns looks a signing key up in the zone by its tag as a ZSK, or by that tag plus one. If it finds another key
 * there, it signs under that key's tag and role. Either key may be revoked later, so that counts too.
 */
function isMistakenFor(key: Key, other: Key): boolean {
  const flags = other.role === 'ksk' ? 257 : 256;
  const distances = [flags, flags | REVOKE].map((own) => tagWithFlags(other, own) - tagWithFlags(key, 256));
  return key !== other && distances.some((distance) => distance === 0 || distance === 1);
}

/** Gives a zone's keys, made the first time that they are wanted. Zones of one name share them. */
export async function loadKeys(origin: string, specs: KeySpec[], cacheDir: string): Promise<Key[]> {
  const kinds = specs.map(({ role, algorithm, bits, tag, padding, generation = 1 }) => {
    const real = [algorithm, ...(algorithm.startsWith('RSA') ? [bits] : [])];
    const marks = [tag !== undefined && `tag${tag}`, generation > 1 && `generation${generation}`].filter(
      Boolean,
    );
    return [role, ...(padding ? [padding] : real), ...marks].join('-');
  });
  const dirs = kinds.map((kind, index) => {
    const number = kinds.slice(0, index + 1).filter((other) => other === kind).length;
    return join(cacheDir, 'keys', `@${forFileName(origin)}`, `${kind}-${number}`);
  });
  for (;;) {
    const keys = await Promise.all(specs.map((spec, index) => loadKey(origin, spec, dirs[index] as string)));
    const clashing = keys.filter((key) =>
      keys.some((other) => isMistakenFor(key, other) || isMistakenFor(other, key)),
    );
    // Keys of one role that are given the same tag on purpose get the right tag and role either way.
    if (
      clashing.every(
        ({ tag, role }) => tag !== undefined && tag === clashing[0]?.tag && role === clashing[0].role,
      )
    )
      return keys;
    const replaced = clashing.findLast(({ tag }) => tag === undefined);
    if (!replaced)
      throw new InputError(
        `The signer cannot tell keys with the tags ${clashing.map(({ tag }) => tag).join(' and ')} apart. Choose tags that lie further apart.`,
      );
    dirs[keys.indexOf(replaced)] += '-again';
  }
}
