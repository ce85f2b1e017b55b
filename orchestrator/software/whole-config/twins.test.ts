import { createHash, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keyTag } from '../../../zones/key-tag.ts';
import { ROOT_KSKS } from '../../../zones/root-ksks.ts';
import { findRealKsks, putTwins } from './twins.ts';

const [, OLD, NEW] = ROOT_KSKS;
const bytes = Buffer.concat([Buffer.of(3, 1, 0, 1), randomBytes(256)]);
const key = bytes.toString('base64');
const twins = { 'KSK-2017': `257 3 8 ${key}` };
const digest = createHash('sha256')
  .update(Buffer.of(0, 1, 1, 3, 8))
  .update(bytes)
  .digest('hex');

test("a DS record gets the twin's tag and digest, in either case", () => {
  for (const real of [OLD.digest, OLD.digest.toLowerCase()]) {
    const changed = putTwins(`. DS 20326 8 2 "${real}"`, twins);
    expect(changed.replace(/ +/g, ' ')).toBe(`. DS ${keyTag(twins['KSK-2017'])} 8 2 "${digest}"`);
  }
});

test('a key is found wherever it is broken, and the file keeps its length and its lines', () => {
  const breaks = fc.constantFrom(' ', '\r\n\t', '" .. "', '\\\n');
  const property = fc.property(fc.integer({ min: 1, max: 340 }), breaks, (at, gap) => {
    const spell = (text) => `key "${text.slice(0, at)}${gap}${text.slice(at)}";`;
    expect(findRealKsks(spell(OLD.publicKey))).toEqual(['KSK-2017']);
    expect(putTwins(spell(OLD.publicKey), twins)).toBe(spell(key));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a journal's key is replaced in wire format", () => {
  const journal = (data) => `\0\x01${data.toString('latin1')}\xff`;
  expect(putTwins(journal(Buffer.from(OLD.publicKey, 'base64')), twins)).toBe(journal(bytes));
});

test('a key with a typing error stays as it is, and so does one without a twin', () => {
  const text = `. DS 20326 8 2 ${OLD.digest.slice(0, -1)}0\n. DS 38696 8 2 ${NEW.digest}\n`;
  expect(putTwins(text, twins)).toBe(text);
  expect(findRealKsks(text)).toEqual(['KSK-2024']);
});

test('a key of another size cannot be a twin', () => {
  expect(() => putTwins('', { 'KSK-2017': '257 3 13 AAAA' })).toThrow('Only an RSA key of 2,048 bits');
});
