import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { CHECKS } from '../analysis/check/checks.ts';
import { LETTERS, publishedAddresses } from '../zones/addresses.ts';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const NA = 'not applicable';

/** Each test resolver's faults, and every check that it must not pass. */
const RESOLVERS = {
  sound: ['none', {}],
  sloppy: [
    'counts-ports,sets-rd,small-edns,first-target,no-tcp,no-address-queries,refreshes-at-hints,no-ipv4',
    {
      'random-port': 'fail',
      'rd-clear': 'fail',
      'edns-size': 'fail',
      'random-target': 'fail',
      'tcp-fallback': 'fail',
      'missing-addresses': 'fail',
      'refresh-at-learned': 'fail',
      'ipv4-only': 'fail',
    },
  ],
  stubborn: [
    'stubborn,wants-13,one-port,no-ipv6',
    {
      'retry-elsewhere': 'fail',
      'fewer-names': 'fail',
      'random-port': 'fail',
      'ipv6-only': 'fail',
      'every-address': NA,
    },
  ],
  restless: ['primes-each-time,first-address', { 'only-when-needed': 'fail', 'every-address': 'fail' }],
  deaf: [
    'keeps-hints',
    {
      'learns-over-builtin': 'fail',
      'learns-over-file': 'fail',
      'refresh-at-learned': 'fail',
      'fewer-names': NA,
      'every-address': NA,
    },
  ],
  idle: [
    'never-primes',
    {
      ...Object.fromEntries(CHECKS.map(({ id }) => [id, NA])),
      primes: 'fail',
      'learns-over-builtin': 'fail',
      'ipv4-only': 'fail',
      'ipv6-only': 'fail',
    },
  ],
};

const HINTS = LETTERS.flatMap((letter) => publishedAddresses(letter, 'real')).join();
const define = (faults) => ({
  driver: 'custom',
  command: [
    ...[
      process.execPath,
      join(import.meta.dirname, 'check-resolver.mjs'),
      '{{ipv4}}',
      '{{ipv6}}',
      faults,
      HINTS,
    ],
    ...(faults === 'never-primes' ? [] : ['{{hints-file}}']),
  ],
});
const builds = Object.fromEntries(
  Object.entries(RESOLVERS).map(([name, [faults]]) => [name, define(faults)]),
);
writeFileSync(
  join(dir, 'rootlab.local.yaml'),
  JSON.stringify({ define: { builds: { ...builds, dies: define('dies') } } }),
);

const check = (...args) => rootlab(['check', ...args], { cwd: dir });

describe('all checks', () => {
  let run = {};
  const resultsOf = (name) =>
    Object.fromEntries(
      readRows(join(dir, 'all'))
        .filter(({ resolver }) => resolver.includes(name))
        .map(({ variant, result, error }) => [variant, error ?? result]),
    );
  const allPass = Object.fromEntries(CHECKS.map(({ id }) => [id, 'pass']));

  beforeAll(async () => {
    const names = [...Object.keys(RESOLVERS), 'unbound-1.17'].join();
    run = await check('--resolver', names, '--out', 'all', '--junit', 'all/reports/junit.xml');
  });

  it.each(Object.entries(RESOLVERS))(
    'find the faults of the %s resolver, and no others',
    (name, [, expected]) => {
      expect(resultsOf(`+${name}`)).toEqual({ ...allPass, ...expected });
    },
  );

  it('each have a resolver that fails them', () => {
    const failed = readRows(join(dir, 'all')).filter(({ result }) => result === 'fail');
    expect(new Set(failed.map(({ variant }) => variant))).toEqual(new Set(CHECKS.map(({ id }) => id)));
  });

  it('pass a real Unbound, which does not pre-fetch', () => {
    expect(resultsOf('unbound')).toEqual({
      ...allPass,
      'refresh-at-learned': expect.stringMatching(/^(pass|not applicable)$/),
    });
  });

  it('exit 1 for a failed MUST, and show its trace', () => {
    expect(run.exitCode).toBe(1);
    expect(run.stdout).toMatch(
      /FAIL +retry-elsewhere: .*RFC 9609 3\.1, MUST.*\n.*silent.*\n.*\+stubborn .* \. NS/,
    );
    expect(run.stdout).toMatch(/pass +tcp-fallback: .*rootlab's own advice.*\n.*\[simulated server\]/);
  });

  it('are written as JUnit XML', () => {
    const xml = readFileSync(join(dir, 'all/reports/junit.xml'), 'utf8');
    const failures = readRows(join(dir, 'all')).filter(({ result }) => result === 'fail').length;
    expect(xml).toContain(`tests="${7 * CHECKS.length}" failures="${failures}" errors="0"`);
    expect(xml.match(/<failure /g)).toHaveLength(failures);
  });
});

describe('the exit code', () => {
  it('is 1 for failed advice only with --strict, and each call runs the lab again', async () => {
    const args = ['--resolver', 'sloppy', '--check', 'tcp-*', '--out', 'again'];
    const finished = () =>
      JSON.parse(
        readFileSync(join(dir, 'again', readRows(join(dir, 'again'))[0].capture, '../cell.json'), 'utf8'),
      ).finished;
    const lenient = await check(...args);
    const first = finished();
    const strict = await check(...args, '--strict');
    expect([lenient.exitCode, strict.exitCode]).toEqual([0, 1]);
    expect(lenient.stdout).toContain('0 passed, 1 failed');
    expect(finished()).not.toBe(first);
  });

  it('is 1 for a resolver that dies, which neither passes nor fails', async () => {
    const run = await check('--resolver', 'dies', '--check', 'rd-clear,edns-size', '--junit', 'dies.xml');
    expect(run.exitCode).toBe(1);
    expect(run.stdout).toContain('0 passed, 0 failed, 0 not applicable, 2 lab errors');
    expect(readFileSync(join(dir, 'dies.xml'), 'utf8')).toContain('tests="2" failures="0" errors="2"');
  });

  it.each([
    [['--check', 'rd'], 'Unknown check "rd". Choose from random-port'],
    [['--resolver', 'nsd'], 'Unknown resolver "nsd"'],
    [['--junit', '.'], 'it is a folder'],
    [['--junit', 'rootlab.local.yaml/x.xml'], 'is no folder'],
  ])('is 2 for %j, before any lab runs', async (args, message) => {
    const run = await check(...args, '--out', 'never');
    expect(run).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
    expect(existsSync(join(dir, 'never'))).toBe(false);
  });
});
