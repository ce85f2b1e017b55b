import { homedir } from 'node:os';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readStudyInput } from './input.ts';
import { fileMaker } from './study.fixture.ts';

const file = fileMaker();

function read(text, flags = {}) {
  const input = readStudyInput({ file: file(text), flags });
  input.problems.throwIfAny();
  return input;
}

function refusal(text) {
  try {
    read(text);
  } catch (error) {
    if (!error.badInput) throw error;
    return error.message.replace(/\S*study\.yaml/g, '');
  }
  return undefined;
}

const servers = (...lines) => `define:\n  servers:\n${lines.map((line) => `    ${line}\n`).join('')}`;

test("merge keys apply: a mapping's own key wins, then the first that it merges", () => {
  const { catalogue } = read(
    servers(
      's1: &one {build: nsd, edns-size: 1400, mtu: 1300}',
      's2: &two {<<: *one, edns-size: 1232}',
      's3: {mtu: 1280, <<: [*two, *one]}',
    ),
  );
  expect(catalogue.setups.slice(-2)).toMatchObject([
    { id: 's2', build: ['nsd'], settings: { ednsSize: 1232 }, mtu: 1300 },
    { id: 's3', build: ['nsd'], settings: { ednsSize: 1232 }, mtu: 1280 },
  ]);
});

test('one anchor serves hundreds of definitions', () => {
  const many = Array.from({ length: 300 }, (_, index) => `t${index}: {<<: *one}`);
  expect(read(servers('s: &one {build: nsd}', ...many)).catalogue.defined.servers).toHaveLength(301);
});

test('a mistake that is merged is shown once, where it stands', () => {
  expect(refusal(servers('s1: &one', '  build: nsd', '  mut: 1300', 's2: {<<: *one}'))).toMatch(
    /^:5: Unknown key "mut". Did you mean "mtu"\? Choose from [^\n]*\bbuild\b[^\n]*$/,
  );
});

test('~/ is the home folder, in a file and in a flag', () => {
  expect(read('root-zone: ~/root.zone').settings['root-zone']).toBe(`${homedir()}/root.zone`);
  expect(read('wait: 1', { 'root-zone': '~/r' }).settings['root-zone']).toBe(`${homedir()}/r`);
  expect(() => read('wait: 1', { local: '~/no-such.yaml' })).toThrow(`${homedir()}/no-such.yaml`);
});

test.each([
  ['define:\n  schemes:\n    s:\n      names: {letter}.dns.\n      zone: dns.', 4, '{letter}.dns.'],
  ['define:\n  schemes:\n    s:\n      names: {letter}\n      zone: .', 4, '{letter}'],
  ['define: {schemes: {s: {names: ns.{letter}.dns., zone: dns.}}}', 1, 'ns.{letter}.dns.'],
  ['define:\n  builds:\n    b: {driver: custom, command: [prog, {{config}}]}', 3, '{{config}}'],
  ['schemes: {5.1,5.3}', 1, '{5.1,5.3}'],
])('braces without quotes get one piece of advice: %j', (text, line, word) => {
  expect(refusal(text)).toBe(
    `:${line}: YAML takes the braces of ${word} for a mapping. If it is text, quote the whole value, as in "${word}".`,
  );
});

const lines = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');

test.each([
  [`schemes: ${'['.repeat(400_000)}`, /^:1: .* limit of 32 levels/],
  [`wait: 1\nschemes: ${'{a: '.repeat(9000)}${'}'.repeat(9000)}`, /^:2: .* limit of 32 levels/],
  [`${'- '.repeat(100_000)}a\nb`, /limit of 32 levels/],
  [lines(1000, (index) => `${' '.repeat(index)}a:`), /limit of 32 levels/],
  [`a0: &a0 x\n${lines(99, (index) => `a${index + 1}: &a${index + 1} [*a${index}]`)}`, /limit of 32 levels/],
  [`a0: &a0 x\n${lines(25, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)}`, /a million values/],
  [`schemes: [&a 5.1${', *a'.repeat(3000)}]`, /limit of 2000 aliases/],
  ['define: &d {<<: *d}', /inside its own anchor/],
  ['define:\n  servers:\n\ts:\n      base: x7\n    t: {}', /^:3: Tabs are not allowed as indentation.$/],
  ['define: {<<: text}', /Merge sources must be maps/],
  ['wait: 1\n---\nwait: 2', /^:2: A second document/],
])('file %# is refused with its cause', (text, message) => {
  expect(refusal(text)).toMatch(message);
});

test.each([
  ['Windows-1252', 'Z\xfcrich \x80', 'Zürich €'],
  ['UTF-8 with one stray byte', 'Caf\xc3\xa9 Z\xfcrich', 'Café Zürich'],
  ['accents as macOS stores them', 'Cafe\xcc\x81', 'Café'],
  ['a comment in Windows-1251', 'ours # \xed\xe0\xf8', 'ours'],
])('text is read from %s', (_, bytes, surveyed) => {
  const { catalogue } = read(Buffer.from(servers('s:', '  base: x7', `  surveyed: ${bytes}`), 'latin1'));
  expect(catalogue.setups.at(-1)).toMatchObject({ surveyed });
});

test('a value in a code page that cannot be told is refused', () => {
  expect(refusal(Buffer.from('wait: 1\nroot-zone: \xed\xe0\xf8', 'latin1'))).toMatch(/^:2: .* as UTF-8/);
});

test.each(['```yaml\nwait: 1\n```\n', '---\nwait: 1\n---\n'])('%j holds one document', (text) => {
  expect(read(text).settings.wait).toBe(1);
});

test('nesting up to the limit is read', () => {
  const nested = (depth) => `record: ${'['.repeat(depth - 1)}a${']'.repeat(depth - 1)}`;
  expect([refusal(nested(32)), refusal(nested(33))]).toEqual([undefined, expect.stringMatching(/32 levels/)]);
});

test('any text is read or is bad input, and no message holds a control character from it', () => {
  const piece = fc.constantFrom(
    ...[
      'define: ',
      'servers: ',
      'schemes: ',
      'base: ',
      's: ',
      '<<: ',
      '&a ',
      '*a',
      '{letter}',
      '!x ',
      '? ',
      '- ',
    ],
    ...['{', '}', '[', ']', ', ', '\n', '\n  ', '\x1b[2J', '"\\e\\r\\x9b\\n"', '"\\u202e": ', '\x07'],
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 10 }), (pieces) => {
      const message = refusal(pieces.join('')) ?? '';
      expect(message.replaceAll('\n  ', '')).not.toMatch(/[\p{Cc}\u202e]|call stack/u);
    }),
    { seed: 18, numRuns: 1000 },
  );
});
