import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const RUNS = {
  'server-selection': ['--case', 'spread', '--resolver', 'bind-9.18,unbound-1.17'],
  outage: ['--case', 'warm-control,warm-all-100', '--resolver', 'bind-9.18'],
};

// Both mostly wait, so they run side by side.
beforeAll(async () => {
  const run = ([name, flags]) =>
    rootlab(['experiment', name, ...flags, '--repeat', '1', '--out', join(dir, name)]);
  for (const { exitCode, stderr } of await Promise.all(Object.entries(RUNS).map(run)))
    expect(exitCode, stderr).toBe(0);
});

const rowOf = (name, wanted) =>
  readRows(join(dir, name)).find((row) =>
    Object.entries(wanted).every(([key, value]) => row[key].startsWith(value)),
  );
const pageOf = (name) => readFileSync(join(dir, name, 'report.html'), 'utf8');

describe('server-selection', () => {
  const row = (resolver, scheme, variant) => rowOf('server-selection', { resolver, scheme, variant });

  test('BIND favours the nearest letter, and leaves it for the next when it slows down', () => {
    expect(row('bind', '5.1', 'settled')).toMatchObject({ favourite: 'm', movedOn: null });
    expect(row('bind', '5.1', 'slowed')).toMatchObject({ favourite: 'l', movedOn: true });
  });

  test('Unbound spreads its queries', () => {
    expect(row('unbound', '5.1', 'settled').favourite).toBeNull();
    expect(row('unbound', '5.1', 'settled').lettersUsed).toBeGreaterThan(5);
  });

  test('under 5.6, BIND 9.18 never finds the nearest letter', () => {
    expect(row('bind', '5.6', 'settled')).toMatchObject({ nearestShare: 0, favourite: 'f' });
    expect(row('bind', '5.6', 'settled').answerMs).toBeGreaterThan(110);
  });

  test("the report draws each letter's share", () =>
    expect(pageOf('server-selection')).toMatch(/<svg [^>]*aria-label="bind-9\.18[\d.]*: M \d+%, L \d+%/));
});

describe('outage', () => {
  const row = (name, variant) => rowOf('outage', { case: name, variant });

  test('the control answers every query with one to the root', () => {
    expect(row('warm-control', 'during')).toMatchObject({ answeredShare: 1, delay: 30, recovered: null });
    expect(row('warm-control', 'during').queriesPerAsk).toBeLessThan(1.2);
  });

  test('a silent root gives no answers and draws retries, and answers return with it', () => {
    expect(row('warm-all-100', 'during').answeredShare).toBe(0);
    expect(row('warm-all-100', 'during').queriesPerAsk).toBeGreaterThan(5);
    expect(row('warm-all-100', 'after').recovered).toBe(true);
  });

  test('the report draws the share of answers', () =>
    expect(pageOf('outage')).toMatch(
      /<svg [^>]*aria-label="bind-9\.18[\d.]*: control 100%, [^"]*all-100 0%/,
    ));
});
