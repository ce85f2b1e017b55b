import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { keyTag } from './key-tag.ts';
import { loadKeys } from './keys.ts';
import { badInput, scratch } from './scratch.fixture.ts';

const { dir } = scratch();
const spec = (role, tag) => ({ role, algorithm: 'RSASHA256', bits: 1024, signs: true, tag });

test("a ZSK whose tag is just below the KSK's is replaced, since ldns would sign with it as that KSK", async () => {
  await loadKeys('.', [spec('zsk', 1000)], dir);
  cpSync(join(dir, 'keys/@./zsk-RSASHA256-1024-tag1000-1'), join(dir, 'keys/@./zsk-RSASHA256-1024-1'), {
    recursive: true,
  });
  const tagsBeside = async (tag) =>
    (await loadKeys('.', [spec('ksk', tag), spec('zsk')], dir)).map(({ dnskey }) => keyTag(dnskey));
  expect(await tagsBeside(1002)).toEqual([1002, 1000]);
  expect(await tagsBeside(1001)).toEqual([1001, expect.not.closeTo(1000)]);
});

test('chosen tags that ldns would confuse are refused', async () => {
  await expect(loadKeys('.', [spec('ksk', 1001), spec('zsk', 1000)], dir)).rejects.toMatchObject(
    badInput(/tags 1001 and 1000/),
  );
});
