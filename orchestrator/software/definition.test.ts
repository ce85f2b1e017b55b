import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quoteAll } from '../../common/shell-quote.ts';
import { withAbsolutePaths } from './absolute-paths.ts';
import { buildSchema } from './definition.ts';
import { provideBuild } from './provide.ts';

const SUM = 'AB'.repeat(32);
const unbound = (fields) => ({ driver: 'unbound', ...fields });
const errorsOf = (input) => JSON.stringify(buildSchema.safeParse(input).error?.issues);

test('enumerations and checksums take any letter case', () => {
  expect(buildSchema.parse({ driver: 'BIND', suite: 'Forky' })).toEqual({ driver: 'bind', suite: 'forky' });
  const { source } = buildSchema.parse(
    unbound({ source: { url: 'https://example.org/a.tgz', sha256: SUM } }),
  );
  expect(source.sha256).toBe('ab'.repeat(32));
});

test('a config line that YAML took for a mapping is the line again', () => {
  const config = [{ 'do-ip6': 'no' }, 'verbosity: 2', { recursor: { qname_minimization: 'false' } }];
  expect(buildSchema.parse(unbound({ suite: 'trixie', config })).config).toEqual([
    'do-ip6: no',
    'verbosity: 2',
    'recursor:\n  qname_minimization: false',
  ]);
});

test.each([
  [{ config: 'a' }, 'give a base'],
  [{ base: 'powerdns' }, 'base must name a packaged build'],
  [{ base: 'knot-resolver-5.7', driver: 'knot' }, 'is no build of knot'],
  [{ driver: 'unbound-1.17' }, 'base: unbound-1.17'],
  [unbound({ version: '1.17' }), 'base: unbound-1.17'],
  [unbound({ path: 'a', suite: 'sid' }), 'only one of base, path, source and suite'],
  [{ driver: 'custom', command: 'a', suite: 'sid' }, 'suite needs a package'],
  [{ driver: 'custom', command: 'a', templates: { 'a/../../b': '' } }, 'paths in its folder'],
  [{ driver: 'custom', command: 'a', env: { 'A=B': 'c' } }, 'variables by name'],
  [{ driver: 'custom', command: 'a', version: '1 2' }, 'up to 40 letters'],
  [{ driver: 'glibc', path: 'a' }, 'expected one of bind, unbound'],
  [unbound({ suite: '../sid' }), 'name of a Debian suite'],
  [unbound({ path: 'a\0b' }), 'NUL'],
  [unbound({ path: 'a', command: 'b' }), 'for the custom driver'],
  [{ driver: 'custom' }, 'needs a command'],
  [{ driver: 'custom', command: 'a', path: 'b' }, 'takes its program from command'],
  [unbound({ source: 'https://example.org/a.tgz' }), 'needs its checksum'],
  [unbound({ source: { url: 'https://example.org/a.tgz', sha256: 'abc' } }), '64 hex digits'],
  [unbound({ source: { file: 'a', git: 'b' } }), 'exactly one of file, url and git'],
  [unbound({ source: { git: 'a', sha256: SUM } }), 'sha256 is for tarballs'],
  [unbound({ source: { file: 'a', ref: 'main' } }), 'ref needs git'],
  [unbound({ source: { git: '--help' } }), 'URL or path of a repository'],
  [unbound({ source: { git: 'a', ref: '--help' } }), 'a tag, a branch'],
  [unbound({ source: { file: 'a', packages: 'a,b' } }), 'name of a Debian package'],
  [unbound({ source: { file: 'a', patches: [''] } }), 'must not be empty'],
  [unbound({ source: { file: 'a', confgure: 'b' } }), 'confgure'],
])('%j is refused', (input, message) => {
  expect(errorsOf(input)).toContain(message);
});

test('a command is cut into the words that were quoted', () => {
  const words = fc.array(fc.stringMatching(/^[a-z $;"*=-]{1,8}$/), { minLength: 1 });
  const survives = (command) =>
    expect(buildSchema.parse({ driver: 'custom', command: quoteAll(command) }).command).toEqual(command);
  fc.assert(
    fc.property(words, (command) => void survives(command)),
    { seed: 7 },
  );
});

test.each([
  [{ base: 'Knot-Resolver-5.7' }, { base: 'knot-resolver-5.7', driver: 'knot-resolver' }],
  [unbound({ path: 'inst' }), unbound({ path: '/base/inst' })],
  [unbound({ source: '../u.tgz' }), unbound({ source: { file: '/u.tgz' } })],
  [
    unbound({ source: { file: 'u.tgz', patches: 'my fix.patch' } }),
    unbound({ source: { file: '/base/u.tgz', patches: ['/base/my fix.patch'] } }),
  ],
  [unbound({ source: { git: '.' } }), unbound({ source: { git: '/base' } })],
  [unbound({ source: { git: 'git@example.org:a/b' } }), unbound({ source: { git: 'git@example.org:a/b' } })],
  [
    { driver: 'custom', command: 'node ./r.js a/b {{ config }}', template: 'r.conf' },
    { driver: 'custom', command: ['node', '/base/r.js', 'a/b', '{{ config }}'], template: '/base/r.conf' },
  ],
])('the paths of %j start at its file, and it parses again', (input, expected) => {
  const absolute = withAbsolutePaths(buildSchema.parse(input), '/base');
  expect(absolute).toEqual(expected);
  expect(buildSchema.parse(absolute)).toEqual(expected);
});

test.each(['../up', 'a b', '-rf', 'a"b', 'x'.repeat(49)])('%s is no name for a build', async (name) => {
  await expect(provideBuild(name, unbound({ path: '/' }), { baseDir: '/' })).rejects.toThrow('a name has');
});
