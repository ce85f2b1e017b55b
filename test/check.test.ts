import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { CHECKS } from '../experiments/check/rules/checks.ts';
import { LETTERS, publishedAddresses } from '../zones/addresses.ts';
import { FOUR_FAULTS, GROUPS } from './check-faults.ts';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

function define(faults, { letters = LETTERS, hintsFile = true } = {}) {
  const hints = letters.flatMap((letter) => publishedAddresses(letter, 'real')).join();
  const program = [process.execPath, join(import.meta.dirname, 'check-resolver.mjs')];
  const args = ['{{ipv4}}', '{{ipv6}}', faults, hints, ...(hintsFile ? ['{{hints-file}}'] : [])];
  return { driver: 'custom', command: [...program, ...args] };
}

const FAULTS = GROUPS.flatMap(({ faults }) => Object.entries(faults));
const builds = {
  ...Object.fromEntries(FAULTS.map(([fault]) => [fault, define(fault)])),
  sound: define('none'),
  'four-faults': define(FOUR_FAULTS.faults, { letters: [...'abcd'], hintsFile: false }),
  dies: define('dies'),
};
writeFileSync(join(dir, 'rootlab.local.yaml'), JSON.stringify({ define: { builds } }));

const check = (...args) => rootlab(['check', '--full', ...args], { cwd: dir });
const passing = (checks) => Object.fromEntries(checks.map((id) => [id, 'pass']));

describe('all checks', () => {
  const ALL_PASS = passing(CHECKS.map(({ id }) => id));
  const runs = [];
  let rows = [];
  let configs = {};
  const resultsOf = (isMeant) =>
    Object.fromEntries(
      rows
        .filter(({ resolver }) => isMeant(resolver))
        .map(({ variant, result, error }) => [variant, error ?? result]),
    );
  const resultsOfBuild = (name) => resultsOf((id) => id.endsWith(`+${name}`));

  // The labs mostly wait, so they run in four lanes. The lanes start apart, since starting is what takes CPU.
  beforeAll(async () => {
    const runGroup = async (index) => {
      const { ids, faults } = GROUPS[index];
      const names = [...Object.keys(faults), 'sound', 'four-faults', 'unbound-1.17'].join();
      const out = `group-${index}`;
      const run = await check(
        '--resolver',
        names,
        '--check',
        ids.join(),
        '--out',
        out,
        '--junit',
        `${out}/ci/junit.xml`,
      );
      runs[index] = { ...run, rows: readRows(join(dir, out)) };
    };
    const powerDns = ['--resolver', 'pdns-recursor-5.2', '--check', 'ipv6-only', '--config', 'study,stock'];
    const runConfigs = async () => {
      configs = await check(...powerDns, '--out', 'configs');
    };
    const lane = async (delay, groups) => {
      await sleep(delay * 1000);
      for (const index of groups) await runGroup(index);
    };
    await Promise.all([lane(0, [0]), lane(5, [1]), lane(7, [3, 4, 2]), lane(13, [5, 6]).then(runConfigs)]);
    rows = runs.flatMap((run) => run.rows);
  });

  it('pass a sound resolver', () => {
    expect(resultsOfBuild('sound')).toEqual(ALL_PASS);
  });

  it.each(FAULTS)('find the fault %s, and no other', (fault, expected) => {
    const { ids } = GROUPS.find(({ faults }) => fault in faults);
    expect(resultsOfBuild(fault)).toEqual({ ...passing(ids), ...expected });
  });

  it('find each of four faults in one resolver', () => {
    expect(resultsOfBuild('four-faults')).toEqual({ ...ALL_PASS, ...FOUR_FAULTS.expected });
  });

  it('each have a resolver with one fault that fails them', () => {
    const failed = rows.filter(
      ({ result, resolver }) => result === 'fail' && !resolver.endsWith('four-faults'),
    );
    expect(new Set(failed.map(({ variant }) => variant))).toEqual(new Set(Object.keys(ALL_PASS)));
  });

  it('pass a real Unbound, which does not pre-fetch', () => {
    expect(resultsOf((id) => id.startsWith('unbound'))).toEqual({
      ...ALL_PASS,
      'refresh-at-learned': expect.stringMatching(/^(pass|not applicable)$/),
    });
  });

  it('exit 1 for a failed MUST alone, and show its trace', () => {
    expect(runs.map(({ exitCode }) => exitCode)).toEqual(GROUPS.map((_, index) => (index === 0 ? 1 : 0)));
    expect(runs[0].stdout).toMatch(
      /FAIL +retry-elsewhere: .*RFC 9609 3\.1, MUST.*\n.*silent.*\n.*\+stubborn .* \. NS/,
    );
    expect(runs[3].stdout).toMatch(/pass +tcp-fallback: .*rootlab's own advice.*\n.*\[simulated server\]/);
  });

  it('run under each config that is asked for, and name it', () => {
    expect(configs.stdout).toMatch(/\(config: study\)\n +pass +ipv6-only/);
    expect(configs.stdout).toMatch(/\(config: stock\)\n +FAIL +ipv6-only/);
  });

  it('are written as JUnit XML', () => {
    const xml = readFileSync(join(dir, 'group-0/ci/junit.xml'), 'utf8');
    const failures = runs[0].rows.filter(({ result }) => result === 'fail').length;
    expect(xml).toContain(`tests="${runs[0].rows.length}" failures="${failures}" errors="0"`);
    expect(xml.match(/<failure /g)).toHaveLength(failures);
  });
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
