// A twin is the lab's key that stands for a KSK of the real root. It has the real key's length, so it takes that
// key's place byte for byte: in a config, in a state file or journal, and in a program.

import { createHash } from 'node:crypto';
import { InputError } from '../../../common/input-error.ts';
import { keyTag } from '../../../zones/key-tag.ts';
import { ROOT_KSKS, type RootKsk } from '../../../zones/root-ksks.ts';

/** Holds the data of each twin's DNSKEY record, by the name of its real key. */
export type Twins = Record<string, string | undefined>;

/** People break a long key over lines, and may quote and join its parts. */
const BREAKS = String.raw`[\s"'.\\]*`;

/** Gives the key as base 64, and then the digests that its DS records can have. */
function spellingsOf(publicKey: string): string[] {
  const ownerAndData = Buffer.concat([Buffer.of(0, 1, 1, 3, 8), Buffer.from(publicKey, 'base64')]);
  const digests = ['sha256', 'sha1', 'sha384'].map((hash) =>
    createHash(hash).update(ownerAndData).digest('hex'),
  );
  return [publicKey, ...digests];
}

const patternsOf = ({ publicKey }: RootKsk): RegExp[] =>
  spellingsOf(publicKey).map(
    (text, index) => new RegExp([...text].join(BREAKS).replaceAll('+', '\\+'), index === 0 ? 'g' : 'gi'),
  );

const toBytes = (publicKey: string) => Buffer.from(publicKey, 'base64').toString('latin1');

function putTwin(content: string, real: RootKsk, twin: string): string {
  const publicKey = twin.split(' ').slice(3).join('');
  if (!twin.startsWith('257 3 8 ') || publicKey.length !== real.publicKey.length)
    throw new InputError(
      `Only an RSA key of 2,048 bits, with algorithm 8, can stand for the real ${real.name}.`,
    );
  const spellings = spellingsOf(publicKey);
  let result = content.split(toBytes(real.publicKey)).join(toBytes(publicKey));
  for (const [index, pattern] of patternsOf(real).entries()) {
    result = result.replace(pattern, (found) => {
      let next = 0;
      return found.replace(/[\w+/=]/g, () => spellings[index]?.[next++] ?? '');
    });
  }
  const digests = spellings.slice(1).map((digest) => digest.slice(0, 8));
  const tag = new RegExp(String.raw`${real.tag}(?=[\s,]+8[\s,]+[124][\s,"(]+(?:${digests.join('|')}))`, 'g');
  return result.replace(tag, String(keyTag(twin)).padEnd(String(real.tag).length));
}

/** Takes and gives a file's bytes as Latin-1. A key that has no twin stays as it is. */
export const putTwins = (content: string, twins: Twins): string =>
  ROOT_KSKS.reduce((result, real) => {
    const twin = twins[real.name];
    return twin ? putTwin(result, real, twin) : result;
  }, content);

/** Gives the names of the real KSKs that a file holds. */
export const findRealKsks = (content: string): string[] =>
  ROOT_KSKS.filter(
    (real) => content.includes(toBytes(real.publicKey)) || patternsOf(real).some((one) => one.test(content)),
  ).map(({ name }) => name);
