// findings/check-faults.test.ts has a resolver for each single fault.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CHECKS } from '../experiments/check/rules/checks.ts';
import { defineResolver, FOUR_FAULTS, passes, resultsOf } from './check-faults.ts';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const builds = {
  sound: defineResolver('none'),
  'four-faults': FOUR_FAULTS.build,
  'no-tcp': defineResolver('no-tcp'),
  dies: defineResolver('dies'),
};
writeFileSync(join(dir, 'rootlab.local.yaml'), JSON.stringify({ define: { builds } }));

const check = (...args) => rootlab(['check', '--full', ...args], { cwd: dir });

it.concurrent('all checks pass a sound resolver, and find each of four faults in another', async () => {
  const run = await check('--resolver', 'sound,four-faults', '--out', 'all', '--junit', 'ci/junit.xml');
  const rows = readRows(join(dir, 'all'));
  const allPass = passes(...CHECKS.map(({ id }) => id));
  expect(resultsOf(rows, '+sound')).toEqual(allPass);
  expect(resultsOf(rows, '+four-faults')).toEqual({ ...allPass, ...FOUR_FAULTS.expected });

  expect(run.exitCode).toBe(1);
  expect(run.stdout).toMatch(/FAIL +retry-elsewhere: .*RFC 9609 3\.1, MUST.*\n.*\n.*\+four-faults .* \. NS/);
  const xml = readFileSync(join(dir, 'ci/junit.xml'), 'utf8');
  const failures = rows.filter(({ result }) => result === 'fail').length;
  expect(xml).toContain(`tests="${rows.length}" failures="${failures}" errors="0"`);
  expect(xml.match(/<failure /g)).toHaveLength(failures);
});

it.concurrent('a check runs under each config that is asked for, and names it', async () => {
  const { stdout } = await check(
    '--resolver',
    'unbound-1.17',
    '--check',
    'ipv6-only',
    '--config',
    'study,stock',
  );
  for (const config of ['study', 'stock'])
    expect(stdout).toMatch(new RegExp(`config: ${config}\\)\n +pass +ipv6-only`));
});

describe.concurrent('the exit code', () => {
  it('is 1 for failed advice only with --strict, and each call runs the lab again', async () => {
    const args = ['--resolver', 'no-tcp', '--check', 'tcp-*', '--out', 'again'];
    const finished = () =>
      JSON.parse(
        readFileSync(join(dir, 'again', readRows(join(dir, 'again'))[0].capture, '../cell.json'), 'utf8'),
      ).finished;
    const lenient = await check(...args);
    const first = finished();
    const strict = await check(...args, '--strict');
    expect([lenient.exitCode, strict.exitCode]).toEqual([0, 1]);
    expect(lenient.stdout).toContain('0 passed, 1 failed');
    expect(strict.stdout).toMatch(/tcp-fallback: .*rootlab's own advice.*\n.*\[simulated server\]/);
    expect(finished()).not.toBe(first);
  });

  it('is 1 for a resolver that dies, which neither passes nor fails', async () => {
    const run = await check(
      '--resolver',
      'dies',
      '--check',
      'missing-addresses,loop-no-glue',
      '--junit',
      'dies.xml',
      '--out',
      'dies',
    );
    expect(run.exitCode).toBe(1);
    expect(run.stdout).toContain('0 passed, 0 failed, 0 not applicable, 2 lab errors');
    expect(readFileSync(join(dir, 'dies.xml'), 'utf8')).toContain('tests="2" failures="0" errors="2"');
  });

  it.each([
    [['--check', 'rd'], 'Unknown check "rd". Choose from random-port'],
    [['--resolver', 'nsd'], 'Unknown resolver "nsd"'],
    [['--config', 'own'], 'stock'],
    [['--junit', '.'], 'it is a folder'],
    [['--junit', 'rootlab.local.yaml/x.xml'], 'is no folder'],
  ])('is 2 for %j, before any lab runs', async (args, message) => {
    const run = await check(...args, '--out', 'never');
    expect(run).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
    expect(existsSync(join(dir, 'never'))).toBe(false);
  });
});
