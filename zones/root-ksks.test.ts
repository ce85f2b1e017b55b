import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { keyTag } from './key-tag.ts';
import { ksksValidAt, ROOT_KSKS } from './root-ksks.ts';

test.each(ROOT_KSKS)("$name has the tag and the digest that IANA's anchor file gives", (ksk) => {
  const ownerAndData = Buffer.concat([Buffer.of(0, 1, 1, 3, 8), Buffer.from(ksk.publicKey, 'base64')]);
  expect(keyTag(`257 3 8 ${ksk.publicKey}`)).toBe(ksk.tag);
  expect(createHash('sha256').update(ownerAndData).digest('hex').toUpperCase()).toBe(ksk.digest);
});

test.each([
  ['2010-07-14', []],
  ['2017-11-29', [19036, 20326]],
  ['2019-01-11', [20326]],
  ['2026-10-12', [20326, 38696]],
])('the keys that are valid on %s', (day, tags) => {
  expect(ksksValidAt(new Date(day)).map(({ tag }) => tag)).toEqual(tags);
});
