import { appendFileSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkZonesFolder, writeZones } from './folder.ts';
import { badInput, scratch } from './scratch.fixture.ts';

const { dir, save } = scratch();
const setOf = (...names) => ({
  zones: names.map((fileName) => ({ fileName, text: 'records\n' })),
  hints: 'hints\n',
  trustAnchor: { ds: 'ds', dnskey: 'key' },
});

test('a folder of our own zones is written again, and loses zones that its scheme no longer has', async () => {
  const out = join(dir, 'new', 'own');
  await checkZonesFolder(out);
  await writeZones(out, 'short', setOf('root.zone', 'dns.zone'));
  writeFileSync(join(out, '.DS_Store'), '');
  await checkZonesFolder(out);
  await writeZones(out, 'short', setOf('root.zone'));
  expect(readdirSync(join(out, 'short'))).toEqual([
    'root.hints',
    'root.zone',
    'trust-anchor.ds',
    'trust-anchor.key',
  ]);
});

test.each([
  ['notes.txt', (path) => writeFileSync(path, 'mine')],
  ['5.3/root.zone', (path) => appendFileSync(path, 'edit. 60 A 192.0.2.1\n')],
  ['5.3/mine.zone', (path) => writeFileSync(path, '')],
  ['5.3/more', (path) => mkdirSync(path)],
  ['5.4', (path) => symlinkSync('5.3', path)],
])('a folder with a foreign %s is refused', async (name, make) => {
  const out = join(dir, name.replace('/', '-'));
  await writeZones(out, '5.3', setOf('root.zone'));
  make(join(out, name));
  await expect(checkZonesFolder(out)).rejects.toMatchObject(badInput(`holds something else: "${name}"`));
});

test('a file is no folder', async () => {
  await expect(checkZonesFolder(save(''))).rejects.toMatchObject(badInput(/not a folder/));
});
