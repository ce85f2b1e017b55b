import { z } from 'zod';
import type { ZoneKey } from '../../zones/changes.ts';
import { fromText, integer, word } from '../../zones/from-text.ts';
import type { KeySpec } from '../../zones/keys.ts';
import { PADDING_ALGORITHM, PADDINGS, type Padding } from '../../zones/padding.ts';
import type { Algorithm } from '../../zones/scheme-schema.ts';
import { LIMITS, spellLimit } from './limits.ts';
import type { Location } from './location.ts';
import { NAME, NAME_RULE, text, wordsOf } from './values.ts';

const NUMBERS: Record<Algorithm, number> = {
  ...{ RSASHA256: 8, RSASHA512: 10, ECDSAP256SHA256: 13, ECDSAP384SHA384: 14, ED25519: 15, ED448: 16 },
};

const CHOICES = Object.entries(NUMBERS).map(([name, number]) => `${number} (${name})`);

export const algorithmSchema = text
  .transform((given) =>
    Object.entries(NUMBERS).find((pair) => pair.map(String).includes(given.toUpperCase())),
  )
  .refine(Boolean, `expected one of ${CHOICES.join(', ')}`)
  .transform((pair) => pair?.[0] as Algorithm)
  .describe('A DNSSEC algorithm, by number or name');

export const keysSchema = z
  .record(
    z.string(),
    z.strictObject({
      role: word(['ksk', 'zsk']).optional().describe('Whether it signs the keys or the zone'),
      like: word(['ksk', 'zsk']).optional().describe('It has the role, algorithm and size of this key'),
      algorithm: algorithmSchema.optional(),
      bits: integer(1024, 4096).optional().describe('The size of an RSA key (2048)'),
      tag: integer(1, 65_535).optional().describe('The key tag that an RSA key is made to have'),
      padding: word(Object.keys(PADDINGS) as Padding[])
        .optional()
        .describe("Makes it a simulated key, whose records have only this algorithm's sizes"),
    }),
    'expected keys by name',
  )
  .describe("The root's keys by name. ksk and zsk always exist");

export const keyNames = wordsOf(text);

const anchorFields = z.strictObject({
  keys: keyNames.optional().describe('The keys that resolvers trust at the start (ksk)'),
  file: z.string().min(1).optional().describe('In place of keys: a file of trust anchors, or its text'),
  mode: word(['static', 'managed', 'read-only'])
    .optional()
    .describe('Managed anchors follow RFC 5011. Read-only ones do too, but are not saved (static)'),
});

export const anchorSchema = z
  .union(
    [fromText((given) => given.toLowerCase(), z.literal('none')), anchorFields],
    'expected none, or { keys, mode } or { file, mode }',
  )
  .describe("The resolvers' trust anchor, in place of the lab's");

/** The keys go by name. `ksk` and `zsk` come first, and what they leave out is the scheme's. */
export type Keys = Map<string, Omit<ZoneKey, 'signs'> & Pick<KeySpec, 'tag' | 'padding'>>;

export function readKeys(given: z.output<typeof keysSchema> = {}, location: Location): Keys {
  const keys: Keys = new Map((['ksk', 'zsk'] as const).map((role) => [role, { role }]));
  for (const [name, key] of Object.entries(given)) {
    const { like, role = like ?? keys.get(name)?.role, algorithm, bits, tag, padding } = key;
    const own = keys.get(name);
    const mistake =
      (!NAME.test(name) && NAME_RULE) ||
      (!role && 'give its role, ksk or zsk') ||
      (own && own.role !== role && `its role is always ${own.role}`) ||
      (like && like !== role && `a key like the ${like} has its role`) ||
      (bits && algorithm && !algorithm.startsWith('RSA') && `${algorithm} keys have one size`) ||
      (tag && algorithm && !algorithm.startsWith('RSA') && 'only an RSA key can be given a tag') ||
      (padding && own && 'it is always a real key, so give the padding to another') ||
      (padding && (algorithm || bits || tag) && 'a key with padding has no algorithm, bits or tag');
    if (mistake) location.at(name).addError(`The key ${JSON.stringify(name)}: ${mistake}.`);
    const defaults = like ? { ...given[like] } : own ? {} : ({ algorithm: 'RSASHA256', bits: 2048 } as const);
    keys.set(name, {
      role: role ?? 'ksk',
      algorithm: algorithm ?? defaults.algorithm,
      bits: bits ?? defaults.bits,
      ...{ tag, padding },
    });
  }
  if (keys.size > LIMITS.keys) location.addError(`The limit is ${spellLimit('keys')} keys.`);
  return keys;
}

/** Gives what a reader of the results must know of the keys. */
export const keyNotes = (keys: Keys): string[] =>
  [...keys].flatMap(([name, { padding }]) =>
    padding
      ? `The root's key "${name}" is simulated. Its records have the sizes of ${padding.toUpperCase()}, but hold filler under the unassigned algorithm ${PADDING_ALGORITHM}, which resolvers do not verify.`
      : [],
  );

export function checkKeyNames(names: string[] = [], keys: Keys, location: Location): void {
  for (const name of names.filter((one) => !keys.has(one)))
    location.addError(
      `Unknown key ${JSON.stringify(name)}. Choose from ${[...keys.keys()].join(', ')}, or add it to "keys".`,
    );
}

export function checkAnchor(
  anchor: z.output<typeof anchorSchema> | undefined,
  keys: Keys,
  location: Location,
): void {
  const names = anchor === 'none' ? [] : (anchor?.keys ?? []);
  if (anchor !== 'none' && anchor?.keys && anchor.file) location.addError('Give "keys" or "file", not both.');
  checkKeyNames(names, keys, location.at('keys'));
  for (const name of names.filter((one) => keys.get(one)?.role === 'zsk'))
    location.at('keys').addError(`"${name}" is a ZSK, and only a KSK can be a trust anchor.`);
  for (const name of names.filter((one) => keys.get(one)?.padding))
    location.at('keys').addError(`"${name}" is only padding, so it cannot be a trust anchor.`);
}
