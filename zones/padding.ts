// The records of a simulated key have the sizes of an algorithm that no resolver knows yet, and hold filler.

import { createHash } from 'node:crypto';
import { InputError } from '../common/input-error.ts';
import { keyTag } from './key-tag.ts';
import { coveredType, formatRecords, parseLdnsOutput } from './records.ts';

/** These sizes are in bytes, and come from FIPS 204. */
export const PADDINGS = { 'ml-dsa-44': { key: 1312, signature: 2420 } };

export type Padding = keyof typeof PADDINGS;

interface PaddableKey {
  role: 'ksk' | 'zsk';
  dnskey: string;
  signs?: boolean;
  padding?: Padding;
}

/** The number is unassigned, so that a resolver that learns the real algorithm still passes over the filler. */
export const PADDING_ALGORITHM = 100;

const filler = (seed: string, outputLength: number) =>
  createHash('shake256', { outputLength }).update(seed).digest('base64');

/** Gives the data of the DNSKEY record. Each `seed` gives another key. */
export const paddingKey = (role: 'ksk' | 'zsk', padding: Padding, seed: string): string =>
  `${role === 'ksk' ? 257 : 256} 3 ${PADDING_ALGORITHM} ${filler(seed, PADDINGS[padding].key)}`;

/** Gives the keys that really sign or are really published. */
export function realKeys<Key extends PaddableKey>(keys: Key[]): Key[] {
  const real = keys.filter(({ padding }) => !padding);
  if (real.length < keys.length && !real.some(({ signs }) => signs))
    throw new InputError('A key with "padding" cannot sign alone: "sign" needs a real key beside it.');
  return real;
}

/** Gives the signatures that the simulated keys add to a signed zone. Each has the dates of a real one. */
export function paddingSignatures(signed: string, keys: PaddableKey[]): string {
  const signers = keys.filter(({ padding, signs }) => padding && signs);
  if (signers.length === 0) return '';
  const signatures = parseLdnsOutput(signed).filter(({ type }) => type === 'RRSIG');
  const models = [...new Map(signatures.map((one) => [`${one.name} ${coveredType(one)}`, one])).values()];
  return formatRecords(
    signers.flatMap(({ role, padding, dnskey }) => {
      const [tag, signature] = [keyTag(dnskey), filler(dnskey, PADDINGS[padding as Padding].signature)];
      return models
        .filter((model) => (coveredType(model) === 'DNSKEY') === (role === 'ksk'))
        .map((model) => {
          // These are the signature's algorithm, key tag and value (RFC 4034, section 3.2).
          const fields = model.data
            .split(' ')
            .with(1, `${PADDING_ALGORITHM}`)
            .with(6, `${tag}`)
            .with(8, signature);
          return { ...model, data: fields.join(' ') };
        });
    }),
  );
}
