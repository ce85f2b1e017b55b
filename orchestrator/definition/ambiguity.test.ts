// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the variables of experiment files
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { dir, mistakesIn, read } from '../scenario/file.fixture.ts';

const file = (keys) => `${keys}\nsteps: [{ wait: 1s, name: x }]`;
const step = (text) => `steps:\n  - ${text}\n  - { wait: 1s, name: x }`;
writeFileSync(join(dir, 'queries.txt'), 'example. A\n');
afterEach(() => vi.restoreAllMocks());

test.each([
  [step('wait: 1M'), /minutes or months/],
  [step('{ advance: 1d, every: 2M }'), /minutes or months/],
  [step('{ restart: warm, down: 3M }'), /minutes or months/],
  [file('ttl: 1M'), /minutes or months/],
  [file('zones: { a: { ttl: 1M } }'), /minutes or months/],
  [step('advance: 20270111'), /Write 2027-01-11 or 20270111s/],
  [step('ask: ns'), /record type or a domain name/],
  [step('ask: mx +do'), /record type or a domain name/],
  [step('root: { remove: [example2., DS] }'), /record type or a domain name/],
  [file('root: { remove: TXT }'), /record type or a domain name/],
  [step('ask: queries.txt'), /the file of that name/],
  [file('root:\n  records: >\n    a TXT "x"\n    b TXT "y"'), /Put a \|/],
  [file('defaults: { x: a }\nroot:\n  records: "${x} TXT one\n    b TXT two"'), /Put a \|/],
  [file('cases: [combine: [{ a: { x: 1 } }]]'), /Nothing uses the value of "x"/],
  [file('options: { size: { about: x, min: 1, max: 9, default: 2 } }'), /Nothing uses the value of "size"/],
])('%j is refused', async (text, message) => {
  expect(await mistakesIn(text)).toEqual([expect.stringMatching(message)]);
});

test.each([
  step('advance: 6m'),
  step('ask: [mx NS, md IN DS +do]'),
  step('advance: 20270111s'),
  step('ask: [mx., queries.txt. A]'),
  file('root:\n  records: a TXT "one"\n    "two"'),
])('%j has one reading', async (text) => {
  expect(await mistakesIn(text)).toEqual([]);
});

test.each([
  ['advance: 40', ['40d']],
  ['{ advance: 1d, every: 12 }', ['12h']],
  ['{ ask: probe, timeout: 100, pause: 200 }', ['100ms', '200ms']],
  ['{ ask: probe, timeout: 5, expect: { within: 2 } }', []],
  ['advance: 86400', []],
])('the bare numbers of %s are seconds, with a warning of %j', async (text, units) => {
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  expect(await mistakesIn(step(text))).toEqual([]);
  expect(printed.mock.calls.map(([line]) => /as in (\w+)/.exec(line)[1])).toEqual(units);
});

test('a TTL takes units', async () => {
  const { cases } = await read(file('ttl: { ns: 6d, ds: 90 }\nzones: { a: { ttl: 1.5h } }'));
  expect(cases[0].definition).toMatchObject({ ttl: { ns: 518_400, ds: 90 }, zones: { a: { ttl: 5400 } } });
});

test('hints behind a link that leaves the folder are read, and not marked for copying', async () => {
  const hints = '. NS a.\na. A 198.41.0.4\n';
  mkdirSync(join(dir, 'inner'));
  for (const name of ['outer.hints', 'inner/own.hints']) writeFileSync(join(dir, name), hints);
  symlinkSync('../outer.hints', join(dir, 'inner/link.hints'));
  const casesOf = async (name) =>
    (await read(file(`hints-file: ${name}`), undefined, {}, 'inner/x.yaml')).cases;
  expect(await casesOf('own.hints')).toMatchObject([{ files: [{ copyPath: 'own.hints' }] }]);
  expect(await casesOf('link.hints')).toMatchObject([
    { files: [{ copyPath: undefined }], definition: { 'hints-file': hints } },
  ]);
});
