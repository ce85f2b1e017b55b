import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { packagePath } from '../paths.ts';
import { combine, labelOf, parseShard } from './combinations.ts';
import { renderJsonSchema } from './schema.ts';
import { publicId } from './select.ts';
import { fileMaker } from './study.fixture.ts';
import { loadStudy } from './study.ts';

vi.mock('../software/packaged.ts', async (original) => ({
  ...(await original()),
  packagedBuilds: async () => (await import('./study.fixture.ts')).BUILDS,
}));

const file = fileMaker();
const load = (text, flags = {}) => loadStudy({ file: text === undefined ? undefined : file(text), flags });
const labels = async (text, flags?) => combine(await load(text, flags)).map(labelOf);
const servers = async (server) => (await load(undefined, { server })).servers.map(publicId);
const refusal = async (text, flags?) => {
  const error = await load(text, flags)
    .then(combine)
    .catch((caught) => caught);
  expect(error.badInput).toBe(true);
  return error.message.replace(/\S*\/(\w+\.yaml)/g, '$1');
};

describe('choosing', () => {
  test('the default is every scheme on the current system, with every packaged resolver', async () => {
    const study = await load(undefined);
    expect(combine(study)).toHaveLength(9);
    expect(study).toMatchObject({ wait: 5, backend: 'netns', servers: [{ id: 'current' }] });
    expect(study.resolvers).toHaveLength(6);
  });

  test('scheme names stay text when they look like numbers', async () => {
    const text = 'schemes: [5.1, 5.3.1, 5.10]\ndefine: { schemes: { 5.10: { base: 5.3 } } }';
    expect(await labels(text)).toEqual(['5.1 current', '5.3.1 current', '5.10 current']);
  });

  test('a flag beats the file, and a list of one may be bare', async () => {
    expect(await labels('schemes: 5.1\nservers: x7\ntcp: blocked', { server: 'x8' })).toEqual([
      '5.1 x8 tcp=blocked',
    ]);
  });

  test('a letter means all of its set-ups, and groups one of each group', async () => {
    expect(await servers('K')).toEqual(['k-bind', 'k-bind-next', 'k-knot', 'k-knot-next', 'k-nsd']);
    const { servers: members } = await load(undefined, { server: 'groups' });
    expect(members.map(({ group }) => group)).toEqual(['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII']);
  });

  test('all leaves the what-if servers to a glob', async () => {
    expect(await servers('all')).toHaveLength(22);
    expect(await servers('glue-{one,none}')).toEqual(['glue-none', 'glue-one']);
  });

  test('next replaces only the set-ups that have a successor', async () => {
    const [current, next] = (await load(undefined, { server: 'current,next' })).servers;
    expect(current.letters).toMatchObject({ d: ['d-nsd'], k: ['k-bind', 'k-knot', 'k-nsd'] });
    expect(next.letters).toEqual({
      ...current.letters,
      d: ['d-nsd-next'],
      k: ['k-bind-next', 'k-knot-next', 'k-nsd'],
    });
  });

  test('resolvers go by family, version prefix or glob', async () => {
    const { resolvers } = await load(undefined, { resolver: 'unbound, BIND-9.18,knot*' });
    expect(resolvers.map(({ name }) => name)).toEqual([
      'unbound-1.13.1',
      'unbound-1.17.1',
      'bind-9.18.1',
      'knot-resolver-5.6.0',
    ]);
  });

  test('shards cover a study once, in nearly equal parts', async () => {
    const all = await labels('servers: groups\nrepeat: 2');
    const shards = [1, 2, 3, 4, 5].map((shard) => all.filter(parseShard(`${shard}/5`)));
    expect(shards.flat().sort()).toEqual([...all].sort());
    expect(shards.map(({ length }) => length)).toEqual([29, 29, 29, 29, 28]);
    for (const bad of ['0/2', '3/2', '1', 'a/b']) expect(() => parseShard(bad)).toThrow(/expected I\/N/);
  });
});

describe('files as people save them', () => {
  const text = '# étude\nschemes: [5.1, 5.3.1]\nservers: k-knot\ntcp: [open, blocked]\nrepeat: 2\n';
  const utf16 = (bom) => Buffer.from(bom + text, 'utf16le');
  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16', utf16('\ufeff')],
    ['UTF-16 without a mark', utf16('')],
    ['big-endian UTF-16', utf16('\ufeff').swap16()],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['no-break spaces', text.replaceAll(' ', '\u00a0')],
    ['upper-case values', text.replace('k-knot', 'K-Knot').replace('blocked', 'BLOCKED')],
  ])('%s', async (_, content) => {
    const clean = await labels(text);
    expect(clean).toHaveLength(8);
    expect(await labels(content)).toEqual(clean);
  });
});

describe('mistakes', () => {
  test('all are listed at once, each with its line', async () => {
    const text = [
      'schemes: [5.1, 5.7]',
      'resolver: unbound',
      'tcp: shut',
      'repeat: 1.5',
      'define:',
      '  servers:',
      '    mine: { biuld: bind }',
      'servers: [mine, q-*]',
    ].join('\n');
    expect((await refusal(text)).split('\n  ')).toEqual([
      '6 mistakes:',
      expect.stringMatching(/^study.yaml:1: Unknown scheme "5.7". Choose from 5.1, 5.2, /),
      expect.stringContaining('study.yaml:2: Unknown key "resolver". Did you mean "resolvers"? Choose from '),
      'study.yaml:3: tcp: "shut" is not one of open, blocked',
      expect.stringMatching(/^study.yaml:4: repeat: expected a whole number/),
      expect.stringContaining('study.yaml:7: Unknown key "biuld". Did you mean "build"? Choose from '),
      expect.stringMatching(/^study.yaml:8: No server matches "q-\*"/),
    ]);
  });

  test.each([
    ['schemes: [5.1', /study.yaml:1: /],
    ['# nothing yet', /study.yaml: The study file is empty/],
    ['schemes: []', /the list is empty/],
    ['wait: 1\nwait: 2', /study.yaml:2: Map keys must be unique/],
    ['- 5.1', /must hold "key: value" lines/],
    ['servers: *-knot', /in quotes/],
    ['wait: soon', /expected a number of seconds/],
    ['define: { servers: { ../x: { build: nsd } } }', /no valid id/],
    ['define: { servers: { all: { build: nsd } } }', /reserved word/],
    ['define: { servers: { current: { build: nsd } } }', /already names/],
    ['define: { systems: { x7: { base: current } } }', /already names/],
    ['define: { servers: { a1: { build: nsd }, A1: { build: nsd } } }', /defined twice/],
    ['define: { servers: { a1: { letter: a } } }', /needs a "build"/],
    ['servers: a1\ndefine: { servers: { a1: { build: unbound } } }', /No server build matches unbound/],
    ['define: { systems: { s: { a: x7 } } }', /no set-up for b, c/],
    ['define: { systems: { s: { base: current, a: x9 } } }', /Unknown set-up "x9"/],
    [
      'define: { servers: { p: { base: x7, alias: Y }, q: { base: x8, alias: y } } }',
      /alias "y \(conf\)" is taken/,
    ],
    [
      'define: { servers: { p: { base: x7, alias: Y }, q: { base: p, confidential: no } } }',
      /must be one too/,
    ],
    ['servers: all\nrepeat: 1000', /198,000 cells, and the limit is 100,000/],
    [`servers: "${'*a'.repeat(20)}"`, /at most 100 characters and 5 stars/],
    [`#${'x'.repeat(1_000_000)}`, /over the limit of 1 MB/],
  ])('refused %#', async (text, message) => expect(await refusal(text)).toMatch(message));

  test('a flag is named as the place of its mistake', async () => {
    expect(await refusal(undefined, { clock: 'wrong' })).toBe(
      '--clock: "wrong" is not one of correct, skewed',
    );
  });

  test('a local file holds only definitions', async () => {
    expect(await refusal(undefined, { local: file('wait: 1', 'local.yaml') })).toMatch(/holds only "define"/);
    expect(await refusal(undefined, { local: '/no/such.yaml' })).toMatch(/no such file/);
  });

  test('any text or structure is read or refused as bad input, never a crash', async () => {
    const word = fc.constantFrom(
      ...[
        'schemes',
        'servers',
        'systems',
        'builds',
        'define',
        'base',
        'build',
        'rules',
        'repeat',
        'tcp',
        'a',
      ],
      ...['5.1', 'x7', 'current', '__proto__', 'constructor', '', '*', '{', '[a-'],
    );
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 5 },
        word,
        fc.array(tie('tree'), { maxLength: 2 }),
        fc.dictionary(word, tie('tree'), { maxKeys: 3 }),
      ),
    }));
    const nested = fc
      .tuple(word, word, tree)
      .map(([section, id, value]) => ({ define: { [section]: { [id]: value } } }));
    const content = fc.oneof(
      fc.uint8Array(),
      fc.string(),
      fc.oneof(tree, nested).map((value) => stringify(value)),
    );
    await fc.assert(
      fc.asyncProperty(content, (text) =>
        load(text).then(
          ({ schemes }) => schemes.length > 0,
          (error) => error.badInput || Promise.reject(error),
        ),
      ),
      { seed: 28, numRuns: 400 },
    );
  });
});

describe('what ships', () => {
  test('the JSON Schema for editors is up to date; run vitest -u to write it', async () => {
    await expect(`${JSON.stringify(renderJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
      packagePath('studies/schema.json'),
    );
  });

  test('the 2023 study has every surveyed set-up under every scheme', async () => {
    const study = await load(readFileSync(packagePath('studies/rssac028-2023.yaml')));
    expect([study.schemes.length, study.servers.length]).toEqual([9, 17]);
  });
});
