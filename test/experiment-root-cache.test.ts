import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';
import { missing, RELEASED } from './released.ts';

const dir = scratch();
const TTL = 2;
const experiment = (name, ...flags) =>
  rootlab(['experiment', 'root-cache', '--resolver', 'unbound-1.17*', '--out', join(dir, name), ...flags]);

describe('rootlab experiment root-cache', () => {
  let rows = {};
  beforeAll(async () => {
    const { exitCode, stderr } = await experiment('all', '--ttl', String(TTL), '--wait', '1');
    expect(exitCode, stderr).toBe(0);
    rows = Object.fromEntries(readRows(join(dir, 'all')).map((row) => [row.case, row]));
  });

  test('the report gives a command that repeats a run with the same options', () => {
    expect(readFileSync(join(dir, 'all/report.html'), 'utf8')).toContain(
      `--ttl ${TTL} --refresh 2 --root-delay 30 --out again`,
    );
  });

  test('its rows have every released field', () => {
    expect(missing(RELEASED.rows['root-cache'], Object.keys(rows.loopback))).toEqual([]);
  });

  test('the control, plain caching, asks the root again after each TTL', () => {
    expect(rows.plain).toMatchObject({ fetches: 'repeatedly', upkeepQueries: 0 });
    expect(Math.min(...rows.plain.steadyQueries)).toBeGreaterThan(0);
  });

  test('a copy on loopback sends the root nothing but its upkeep', () => {
    expect(rows.loopback).toMatchObject({ fetches: 'never', rootQueries: 0 });
    expect(rows.loopback.upkeepQueries).toBeGreaterThan(4);
  });

  test('the root data cache outlives TTLs, is flushed by the new delegation, and passes missing TLDs on', () => {
    expect(rows.cache.fetches).toBe('once');
    expect(rows.cache.steadyQueries[2]).toBeGreaterThan(0);
    expect(rows.cache.missingQueries).toBeGreaterThan(0);
    expect(rows.cache.rootQueries).toBeLessThan(rows.plain.rootQueries);
  });

  test("the cache's total has its upkeep in it", () => {
    expect(rows.cache.upkeepQueries).toBeGreaterThan(4);
    expect(rows.cache.totalRootQueries).toBe(rows.cache.rootQueries + rows.cache.upkeepQueries);
  });

  test.each(['loopback', 'cache'])('%s notices the change', (id) => {
    expect(rows[id].noticeSeconds).toEqual(expect.any(Number));
  });

  test('a new serial alone does not flush it', () => {
    // A query may pass while the cache is silent for the transfer, so its own word is the proof.
    const log = join(dir, 'all', dirname(rows.cache.capture), `logs/cache-${rows.cache.resolver}.log`);
    expect(readFileSync(log, 'utf8')).toBe('serial 3: same fingerprint, kept\nserial 4: flushed\n');
  });

  test.each(['plain', 'loopback', 'cache'])('under %s every answer is right, and old data ends', (id) => {
    expect(rows[id]).toMatchObject({ status: 'ok', failures: 0, followed: true });
    expect(rows[id].meanStaleSeconds).toBeLessThanOrEqual(rows[id].maxStaleSeconds);
  });
});

test.each([
  [['--tcp', 'blocked'], '--tcp blocked'],
  [['--scheme', '5.5'], 'cannot run scheme 5.5'],
  [['--root-zone', join(dir, 'root.zone')], 'takes no --root-zone'],
  [['--ttl', '0'], '--ttl takes'],
  [['--refresh', '1'], '--refresh takes'],
  [['--root-delay', '81'], '--root-delay takes'],
])('root-cache refuses %j', async (flags, text) => {
  writeFileSync(join(dir, 'root.zone'), '. 60 IN SOA a. b. 7 1800 900 604800 60\n');
  const { exitCode, stderr } = await experiment('refused', ...flags);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(text)]);
});
