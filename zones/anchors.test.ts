import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAnchors, tagOf } from './anchors.ts';
import { ROOT_KSKS, recordsOfKsk } from './root-ksks.ts';

const [OLD, CURRENT, NEXT] = ROOT_KSKS;
const at = (day) => Date.parse(day) / 1000;
const tagsIn = (text, day = '2026-01-01') => readAnchors(text, at(day)).map(tagOf);
const wrapped = (key) => key.replace(/.{60}/g, '$&\n\t\t');

const XML = `<TrustAnchor><Zone>.</Zone>${ROOT_KSKS.map(
  ({ tag, digest, validFrom, validUntil }) => `
  <KeyDigest validFrom="${validFrom}T00:00:00+00:00"${validUntil ? ` validUntil="${validUntil}T00:00:00+00:00"` : ''}>
    <KeyTag>${tag}</KeyTag><Algorithm>8</Algorithm><DigestType>2</DigestType><Digest> ${digest} </Digest>
  </KeyDigest>`,
).join('')}</TrustAnchor>`;

const BIND = `# trust-anchors { . initial-key 257 3 8 "${OLD.publicKey}"; };
trust-anchors {
  /* . static-key 257 3 8 "${OLD.publicKey}"; */
  dlv.isc.org. initial-key 257 3 5 "${OLD.publicKey}";
  "." initial-key 257 3 8 "${wrapped(CURRENT.publicKey)}"; // KSK-2017
  . initial-ds 38696 8 2 "${NEXT.digest}";
};`;

const saved = (key, state) =>
  `.\t172800\tIN\tDNSKEY\t257 3 8 ${key.publicKey} ;{id = ${key.tag}} ;;state=${state} [ X ]\n`;

test.each([
  ['2018-01-01', [19036, 20326]],
  ['2020-01-01', [20326]],
  ['2026-01-01', [20326, 38696]],
])("IANA's XML gives the keys that are valid on %s", (day, tags) => {
  expect(tagsIn(XML, day)).toEqual(tags);
});

test.each([
  ["BIND's keys", BIND, [20326, 38696]],
  [
    "Unbound's saved keys, of which one is pending and one revoked",
    saved(OLD, 4) + saved(CURRENT, 2) + saved(NEXT, 1),
    [20326],
  ],
  ['a key over several lines', `. 3600 in dnskey 257 3 8 (\n${wrapped(NEXT.publicKey)} ) ; KSK\n`, [38696]],
  [
    'a key and its DS, beside a record of another zone',
    `${Object.values(recordsOfKsk(CURRENT)).join('\n')}\ncom. DS 1 8 2 00`,
    [20326],
  ],
])('%s are read', (_, text, tags) => {
  expect(tagsIn(text)).toEqual(tags);
});

test('a DS record gets its key if that is known', () => {
  const { ds, dnskey } = recordsOfKsk(NEXT);
  expect(readAnchors(`${ds}\n. DS 1 8 2 abcd`, 0)).toEqual([
    { ds: expect.stringMatching(new RegExp(ds, 'i')), dnskey },
    { ds: '. IN DS 1 8 2 abcd', dnskey: '' },
  ]);
});

test.each([
  ['', /holds no trust anchor/],
  ['. DS 20326 8 2 "x"; }', /cannot be read/],
  ['. DS 20326 8 2 xyz', /cannot be read/],
  [XML, /No key in the XML is valid on 2001-01-01/],
])('%#: a file without a usable anchor is refused', (text, message) => {
  expect(() => tagsIn(text, '2001-01-01')).toThrow(message);
});

test('a damaged file is refused, or gives records that are safe in a config', () => {
  const damage = fc.tuple(
    fc.constantFrom(XML, BIND, saved(CURRENT, 2)),
    fc.nat(2000),
    fc.nat(20),
    fc.string({ maxLength: 5 }),
  );
  const property = fc.property(damage, ([text, from, length, put]) => {
    let anchors = [];
    try {
      anchors = readAnchors(text.slice(0, from) + put + text.slice(from + length), at('2026-01-01'));
    } catch (error) {
      expect(error.badInput).toBe(true);
    }
    for (const { ds, dnskey } of anchors) expect(ds + dnskey).toMatch(/^[\w .+/=]+$/);
  });
  fc.assert(property, { seed: 26, numRuns: 500 });
});
