import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { checkConfigPaths, namesRootAnchor } from './config-paths.ts';
import { readOwnFiles } from './own-files.ts';

const tree = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
afterAll(() => rmSync(tree, { recursive: true }));
const KEY = '. IN DS 20326 8 2 E06D44B8\n';
for (const folder of ['usr', 'home']) {
  mkdirSync(join(tree, folder));
  writeFileSync(join(tree, folder, 'root.key'), KEY);
}
const build = (line) => ({ tree, config: [line], files: { mine: KEY, other: 'example. IN DS 1 8 2 AB' } });

test.each([
  ['hint-file=/home/me/root.hints', '/home/me/root.hints'],
  ['recursor: { hint_file: "{{dir}}/hints" }', '{{dir}}/hints'],
  ['recursor:\n  hint_file: hints', 'hints'],
  ['root-hints: root.hints', 'root.hints'],
  ['auth-zone:\n  name: "."\n  zonefile: "/tmp/root.zone"', '/tmp/root.zone'],
  ['auth-zone:\n  name: "."\n  zonefile: root.zone', 'root.zone'],
  ['trust-anchor-file: "/home/root.key"', '/home/root.key'],
  ['zone "." { type hint; file "db.root"; };', 'db.root'],
  ['include "~/more.conf";', '~/more.conf'],
  ["hints.root_file('./hints')", './hints'],
  ["policy.add(policy.rpz(policy.DENY, '/etc/block.rpz'))", '/etc/block.rpz'],
  ['logfile: /var/log/unbound.log', '/var/log/unbound.log'],
])('%j names a file that the lab will not have', (line, path) => {
  expect(() => checkConfigPaths(build(line))).toThrow(`names ${path}, which the lab will not have`);
});

test.each([
  'hint-file={{dir}}/mine',
  'hint-file=no',
  'root-hints: mine # not /etc/hints',
  'trust-anchor-file: /usr/root.key',
  'logfile: "{{dir}}/unbound.log"',
  'logfile: ""',
  'dump-file "dump.db";',
  'access-control: 10.0.0.0/8 allow\naccess-control: ::/0 allow\nprivate-address: fd00::/8',
  'trust-anchor: ". DNSKEY 257 3 8 /wEAAa+/x"',
  'trust-anchors { . static-key 257 3 8 "AwEAAa/x"; };',
  'auth-zone:\n  name: "."\n  url: https://example.net/root.zone\n  zonefile: root.zone',
  'zone "." { type mirror; file "root.mirror"; };',
  "cache.open(10 * MB, 'lmdb://{{dir}}') -- not /var/cache",
  'qname-minimisation: no',
  'zonefile-load: whole',
])('%j names none', (line) => {
  expect(() => checkConfigPaths(build(line))).not.toThrow();
});

test.each([
  ['trust-anchor: ". DS 1 8 2 AB"', true],
  ['auto-trust-anchor-file: {{dir}}/mine', true],
  ['trust-anchor-file: /usr/root.key', true],
  ['trust-anchors { "." static-ds 1 8 2 "AB"; };', true],
  ["trust_anchors.add_file('mine', true)", true],
  ['trust-anchor: "example. DS 1 8 2 AB"', false],
  ['trust-anchor-file: other', false],
  ['auth-zone:\n  name: "."\n  zonefile: mine', false],
])("whether %j gives the root's anchor: %s", (line, gives) => {
  expect(namesRootAnchor(build(line))).toBe(gives);
});

test('own files are cleaned of what Windows adds, and a binary one is refused', () => {
  const given = {
    text: '\ufeffa\r\nb\r\n',
    wide: Buffer.from('\ufeffa\r\n', 'utf16le'),
    raw: Buffer.from([1, 2, 0, 13]),
  };
  for (const [name, content] of Object.entries(given)) writeFileSync(join(tree, name), content);
  const paths = Object.fromEntries(Object.keys(given).map((name) => [name, join(tree, name)]));
  expect(readOwnFiles({ text: paths.text, wide: paths.wide })).toEqual({ text: 'a\nb\n', wide: 'a\n' });
  expect(() => readOwnFiles(paths)).toThrow(/no text file/);
});

test('a file that is missing, is a folder or is too large is refused', () => {
  writeFileSync(join(tree, 'large'), Buffer.alloc(9 * 2 ** 20, 'a'));
  expect(() => readOwnFiles({ a: join(tree, 'none') })).toThrow(/no such file/);
  expect(() => readOwnFiles({ a: tree })).toThrow(/no ordinary file/);
  expect(() => readOwnFiles({ a: join(tree, 'large'), b: join(tree, 'large') })).toThrow(/16 MB/);
});
