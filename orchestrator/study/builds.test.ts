import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { cachedOnly } from '../software/cache-entry.ts';
import { FAMILIES, OPTIONAL_FAMILIES } from '../software/drivers/index.ts';
import { unbound } from '../software/drivers/unbound.ts';
import { listBuilds, selectResolvers } from './builds.ts';

const cache = mkdtempSync(join(tmpdir(), 'rootlab-builds-'));
vi.stubEnv('ROOTLAB_CACHE', cache);
afterAll(() => rmSync(cache, { recursive: true }));

function addToCache(entry, driver, version) {
  const dir = join(cache, 'suites', entry);
  mkdirSync(join(dir, 'tree'), { recursive: true });
  const build = { id: `${driver}-${version}`, driver, version, program: '/' };
  writeFileSync(join(dir, 'manifest.json'), JSON.stringify([build]));
}

const extra = { ...unbound, name: 'extra', suites: ['bullseye', 'bookworm'] };
for (const list of [FAMILIES, OPTIONAL_FAMILIES]) list.push(extra);
addToCache('trixie', 'unbound', '1.22.0');

const select = async (pattern) => selectResolvers(await listBuilds({ defined: { builds: [] } }), pattern);
const names = async (pattern) => (await select(pattern)).map(({ name }) => name);

test('an optional family is fetched from its newest suite when chosen, and is never in the default sweep', async () => {
  const [choice] = await select('extra');
  await expect(cachedOnly(choice.provide)).rejects.toThrow('bookworm+extra is not in the cache yet');
  addToCache('bookworm+extra', 'extra', '2.1');
  for (const pattern of ['extra', 'extra-2.1']) {
    const [fetched] = await select(pattern);
    expect(await cachedOnly(fetched.provide)).toMatchObject({ id: 'extra-2.1' });
  }
  for (const pattern of [undefined, 'all']) expect(await names(pattern)).toEqual(['unbound-1.22.0']);
});

test('"more" chooses the optional families, and a pattern that names another resolver does not', async () => {
  expect((await select('more')).map(({ driver }) => driver).join(' ')).toBe(
    'hickory-dns dnscache dqcache deadwood dnsmasq systemd-resolved extra',
  );
  expect(await names('dnscache-1.05')).toEqual(['dnscache']);
  expect(await names('*')).toEqual(['unbound-1.22.0']);
  await expect(select('glibc')).rejects.toThrow('Unknown resolver "glibc"');
});
