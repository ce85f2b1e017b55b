import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const NEVER_PRIME = ['deadwood', 'dnscache', 'dqcache', 'hickory-dns'];

/** Gives each family's one row. */
async function run(...args) {
  const out = join(dir, args[0]);
  const { exitCode, stderr } = await rootlab([...args, '--resolver', 'more', '--out', out]);
  expect(exitCode, stderr).toBe(0);
  return Object.fromEntries(readRows(out).map((row) => [row.resolver.replace(/-[\d.]+$/, ''), row]));
}

test('the sweep and check agree that four of the six never prime, and that the forwarders validate', async () => {
  const swept = await run('sweep', '--scheme', '5.1', '--server', 'k-nsd', '--wait', '1');
  const checked = await run('check', '--check', 'primes');
  for (const family of NEVER_PRIME) {
    expect(swept[family], family).toMatchObject({
      resolved: [true, true],
      primingQueries: 0,
      learnedShare: 0,
    });
    expect(checked[family], family).toMatchObject({ result: 'fail', reason: 'it sent no priming query' });
  }
  for (const family of ['dnsmasq', 'systemd-resolved']) {
    expect(swept[family], family).toMatchObject({ resolved: [true, true], primed: true, validated: true });
    expect(checked[family], family).toMatchObject({ result: 'pass' });
  }
});
