import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const out = join(dir, 'priming');

function save(name, text) {
  writeFileSync(join(dir, name), text);
  return join(dir, name);
}

test('with a skewed clock, only a resolver that does not validate resolves', async () => {
  const flags = '--scheme 5.1 --server k-nsd --resolver unbound-1.17 --clock skewed --wait 0 --repeat 1';
  const { stdout, stderr, exitCode } = await rootlab(['explain', ...flags.split(' '), '--out', out]);
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/^none +1 of 1 /m);
  expect(stdout).toMatch(/^validation off +0 of 1 /m);
  const rows = readRows(out);
  expect(rows.length).toBeGreaterThan(8);
  expect(rows.filter(({ resolved }) => resolved.includes(true))).toMatchObject([{ case: 'no-validation' }]);
});

test('a file is cut down to what its failure needs, and the result runs on its own', async () => {
  const file = save(
    'silent.yaml',
    `
servers: own
define: { servers: { own: { base: k-nsd } } }
steps:
  - renumber: b
  - network: { loss: 100% }
  - { name: silent, ask: probe, timeout: 0.1s, expect: { answered: 1 } }
  - wait: 0s`,
  );
  const [own, moved] = [join(dir, 'file'), join(dir, 'moved.yaml')];
  const flags = ['--resolver', 'unbound-1.17', '--repeat', '1', '--out', own];
  const { stdout, stderr, exitCode } = await rootlab(['explain', file, ...flags]);
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/^validation off +1 of 1 /m);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(/has 2 of the 4 steps.*No other family of resolvers passed/);
  expect(readdirSync(own)).not.toContain('trials');

  renameSync(join(own, 'smallest.yaml'), moved);
  writeFileSync(file, '');
  expect(readFileSync(moved, 'utf8')).not.toContain('renumber');
  await rootlab(['experiment', moved, '--out', join(dir, 'again')]);
  expect(readRows(join(dir, 'again'))).toMatchObject([{ variant: 'silent', result: 'fail', server: 'own' }]);
});

test('a rule of check judges the steps of a file that names it', async () => {
  const file = save(
    'ruled.yaml',
    `
servers: k-nsd
resolvers: unbound-1.17
rule: check/ordinary/primes
before: [{ network: { loss: 100% } }]
steps: [{ name: end, ask: probe, timeout: 0.1s }]`,
  );
  const { exitCode } = await rootlab(['experiment', file, '--out', join(dir, 'ruled')]);
  expect(readRows(join(dir, 'ruled'))).toMatchObject([{ variant: 'primes', result: 'fail' }]);
  expect(exitCode).toBe(1);
});

test.each([
  [['stale-keys', '--resolver', 'unbound'], /one resolver for a file/],
  [['stale-keys', '--resolver', 'unbound-1.17', '--step', 'x'], /no step named "x" has an "expect"/],
  [['stale-key'], /no experiment "stale-key"/],
  [['--check', 'primes', '--resolver', 'unbound-1.17', '--scheme', '5.4'], /takes no --scheme/],
  [['--scheme', '5.4'], /--resolver/],
  [['--scheme', '5.3*', '--resolver', 'unbound'], /one cell, and these flags give 2/],
])('%j is refused', async (flags, message) => {
  expect(await rootlab(['explain', ...flags])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(message),
  });
});
