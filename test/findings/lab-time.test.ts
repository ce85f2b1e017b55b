import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();

/** Gives a function that finds the row of a case and a phase, for the resolver whose id starts so. */
async function run(name, resolvers, ...flags) {
  const out = join(dir, name);
  const { exitCode, stderr, stdout } = await rootlab([
    'experiment',
    name,
    '--resolver',
    resolvers,
    '--out',
    out,
    '--full',
    ...flags,
  ]);
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toContain('root queries of all');
  const rows = readRows(out);
  return (name, phase, resolver = '') =>
    rows.find((row) => row.case === name && row.variant === phase && row.resolver.startsWith(resolver));
}

test("ksk-rollover has the real root's DNSKEY sizes, and a hasty roll fails where a slow one does not", async () => {
  const row = await run('ksk-rollover', 'bind-9.18', '--case', 'switched-off,hasty');
  const phases = ['old key', 'hold-down', 'two ZSKs', 'the roll', 'old key revoked', 'old key gone'];
  const slow = phases.map((phase) => row('switched-off', phase));
  expect(slow.map(({ dnskeySize }) => dnskeySize)).toEqual([864, 1139, 1414, 1139, 1425, 864]);
  expect(slow.map(({ asked, validated }) => asked - validated)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(slow[1]).toMatchObject({ signalled: '2017', sentinelOld: 'trusted', sentinelNew: 'not trusted' });
  expect(slow[4]).toMatchObject({ signalled: '2024', sentinelOld: 'not trusted', sentinelNew: 'trusted' });
  // The roll is on day 30, and the old DNSKEY set may be cached for two more.
  const { firstFailureDay, sentinelNew } = row('hasty', 'the roll');
  expect([firstFailureDay > 30 && firstFailureDay <= 32.5, sentinelNew]).toEqual([true, 'both fail']);
});

test('algorithm-rollover needs TCP with simulated post-quantum sizes, and not with the smaller ZSK', async () => {
  const row = await run('algorithm-rollover', 'unbound-1.17', '--case', 'zsk-1536,simulated-pq');
  const [small, padded] = ['zsk-1536', 'simulated-pq'].map((name) => row(name, 'new keys'));
  expect(small).toMatchObject({ failed: 0, truncated: null, tcpShare: 0, simulated: false });
  expect(padded).toMatchObject({ failed: 0, truncated: 'dnskey priming referral nxdomain', simulated: true });
  // Beside a ZSK that is 64 bytes longer, it has two keys and a signature more.
  expect(padded.dnskeySize - small.dnskeySize).toBe(64 + 2 * (15 + 1312) + 30 + 2420);
  expect(row('zsk-1536', 'RSA gone')).toMatchObject({ failed: 0, validated: 4 });
});

test('in long-run BIND primes again when the NS set expires, and not within seconds', async () => {
  const row = await run('long-run', 'bind-9.18', '--scheme', '5.1');
  const { primingEveryDays, validated } = row('30-days', 'in use');
  expect([Math.floor(primingEveryDays), validated]).toEqual([6, 120]);
  expect(row('30-seconds', 'in use')).toMatchObject({ primingQueries: 0, validated: 30 });
});

test("in renumbering a resolver goes over to B's new addresses, and stays if B does not move", async () => {
  const row = await run('renumbering', 'bind-9.20', '--scheme', '5.1', '--case', '*moved');
  const [moved, stayed] = ['moved', 'not-moved'].map((name) => row(name, 'both answer'));
  // BIND keeps the old addresses until the NS set expires, four days after the move.
  expect(moved.firstNewDays).toBeGreaterThanOrEqual(4);
  expect(moved.toOld).toBeLessThan(stayed.toOld);
  expect(stayed).toMatchObject({ toNew: 0, lastOldUseDays: 14 });
});

test('in stale-letter queries fail only once the signatures of C have expired', async () => {
  const row = await run('stale-letter', 'pdns-recursor-5.2', '--case', '*-nearest');
  expect(row('stale-nearest', 'still valid').failed).toBe(0);
  expect(row('stale-nearest', 'expired').failedThere).toBeGreaterThan(0);
  expect(row('fresh-nearest', 'expired').failed).toBe(0);
});

test('short TTLs give the same findings in real time and in lab time', async () => {
  const [file, out] = [join(PROJECT, 'test/data/experiment-files/short-ttls.yaml'), join(dir, 'short')];
  const { exitCode, stderr } = await rootlab(['experiment', file, '--out', out]);
  expect(exitCode, stderr).toBe(0);
  const findings = (name) =>
    readRows(out)
      .filter((row) => row.case === name)
      .map((row) => [row.resolver, row.variant, row.reason.split('; root')[0]]);
  expect(findings('lab').length).toBeGreaterThanOrEqual(3 * 8);
  expect(findings('lab')).toEqual(findings('real'));
});
