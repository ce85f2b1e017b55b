// A short run at one pace gives a wrong picture of these. The runs mostly wait, so they run side by side.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();

const FILES = {
  'ten-down.yaml': `
title: Ten letters are down for a minute
servers: k-nsd
delay: 30
steps:
  - { ask: probe, count: 40, rate: 20 }
  - network: { letters: [a, b, c, d, e, f, g, h, i, j], loss: 100% }
  - { name: first, ask: probe, count: 30, rate: 2, timeout: 2s }
  - { ask: probe, count: 60, rate: 2, timeout: 2s }
  - { name: later, ask: probe, count: 30, rate: 2, timeout: 2s }
`,
  'roll.yaml': `
title: The KSK rolls after 40 days
servers: k-nsd
config: stock
keys: { next: { role: ksk } }
anchor: \${anchor}
cases: { as-built: { anchor: ~ }, managed: { anchor: { mode: managed } } }
steps:
  - root: { publish: [ksk, next, zsk] }
  - { name: before, advance: 40d, every: 2d, ask: probe }
  - root: { sign: [next, zsk] }
  - { advance: 6d, every: 2d }
  - { name: after, ask: probe }
`,
};

const RUNS = {
  expiry: 'check --check primes-on-expiry --resolver bind-9.20',
  'ten-down': 'experiment ten-down.yaml --resolver pdns-recursor-5.2',
  slow: 'experiment partial-glue --case knot-dns,all-glue --rate 1 --resolver bind-9.18',
  fast: 'experiment partial-glue --case knot-dns --rate 50 --resolver bind-9.18,bind-9.20',
  roll: 'experiment roll.yaml --resolver knot-resolver',
};

beforeAll(async () => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(dir, name), text);
  const run = ([out, command]) => rootlab([...command.split(' '), '--out', out], { cwd: dir });
  for (const { exitCode, stderr } of await Promise.all(Object.entries(RUNS).map(run)))
    expect(exitCode, stderr).toBeLessThan(2);
});

function valuesOf(run, field, wanted = {}) {
  const matches = (row) => Object.entries(wanted).every(([key, value]) => row[key].startsWith(value));
  return readRows(join(dir, run))
    .filter(matches)
    .map((row) => row.error ?? row[field]);
}

test('BIND 9.20 primes a minute after it fetched an NS set with a shorter TTL', () => {
  expect(valuesOf('expiry', 'result')).toEqual(['pass']);
  expect(valuesOf('expiry', 'reason')[0]).toMatch(/still asked the root (59|6\d) s after/);
});

test('with ten letters down, PowerDNS fails most queries at first, and later none', () => {
  expect(valuesOf('ten-down', 'answered', { variant: 'first' })[0]).toBeLessThan(15);
  expect(valuesOf('ten-down', 'answered', { variant: 'later' })).toEqual([30]);
});

test('with partial glue, BIND 9.18 primes about once a second, and 9.20 for each look-up', () => {
  const primes = (run, wanted) => valuesOf(run, 'primingQueries', wanted)[0];
  expect(primes('slow', { case: 'knot-dns' })).toBeGreaterThan(30);
  expect(primes('slow', { case: 'all-glue' })).toBe(0);
  expect(primes('fast', { resolver: 'bind-9.18' })).toBeLessThan(5);
  expect(primes('fast', { resolver: 'bind-9.20' })).toBeGreaterThan(20);
});

test("Debian's builds of Knot Resolver follow a key roll only with management turned on", () => {
  const validated = (name, variant) => valuesOf('roll', 'validated', { case: name, variant });
  expect(validated('as-built', 'before')).toEqual([20, 20, 20]);
  expect(validated('as-built', 'after')).toEqual([0, 0, 0]);
  expect(validated('managed', 'after')).toEqual([1, 1, 1]);
});
