import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { makeOnce } from './cache.ts';
import { scratch } from './scratch.fixture.ts';

const { dir } = scratch();
const put = (name) => async (folder) => writeFileSync(join(folder, name), '');

test('calls at the same time and later ones share one making', async () => {
  const fill = vi.fn(put('key'));
  await Promise.all([1, 2, 3].map(() => makeOnce(join(dir, 'once'), fill)));
  await makeOnce(join(dir, 'once'), fill);
  expect(fill).toHaveBeenCalledOnce();
});

test('what another process finished first is kept', async () => {
  const entry = join(dir, 'race', 'entry');
  await makeOnce(entry, async (draft) => {
    mkdirSync(entry);
    await Promise.all([put('theirs')(entry), put('ours')(draft)]);
  });
  expect(readdirSync(join(dir, 'race'), { recursive: true })).toEqual(['entry', 'entry/theirs']);
});

test('a making that fails leaves nothing, and is tried again', async () => {
  const entry = join(dir, 'failed', 'entry');
  const half = (draft) => put('half')(draft).then(() => Promise.reject(new Error('killed')));
  await expect(makeOnce(entry, half)).rejects.toThrow('killed');
  expect(readdirSync(join(dir, 'failed'))).toEqual([]);
  await makeOnce(entry, put('whole'));
  expect(readdirSync(entry)).toEqual(['whole']);
});
