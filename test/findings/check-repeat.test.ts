import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const out = scratch();
// The two families that the paper names.
const RESOLVERS = 'bind-9.18,unbound-1.17';
let rows = [];

const expectBoth = (name, fields) =>
  expect(rows.filter((row) => row.case === name)).toEqual(
    Array(2).fill(expect.objectContaining({ trials: 10, ...fields })),
  );

const rowOf = (name, family) => rows.find((row) => row.case === name && row.resolver.startsWith(family));

beforeAll(async () => {
  const args = ['--resolver', RESOLVERS, '--wait', '1', '--out', out];
  const { exitCode, stderr } = await rootlab(['experiment', 'check-repeat', ...args]);
  expect(exitCode, stderr).toBe(0);
  rows = readRows(out);
});

test('a validator repeats the probe, is found, and gives its client the answer', () => {
  expectBoth('validating', { verdict: 'validator', validates: true, verdictRight: true, resolvedTrials: 10 });
});

test('control: with validation off there is no validator, though Unbound still repeats', () => {
  expectBoth('not-validating', {
    verdict: 'non-validator',
    validates: false,
    dnskeyFetched: false,
    resolvedTrials: 10,
  });
  expect([
    rowOf('not-validating', 'bind').repeatedTrials,
    rowOf('not-validating', 'unbound').repeatedTrials,
  ]).toEqual([0, 10]);
});

test('control: with the remover off a validator fetches the key, and repeats nothing', () => {
  expectBoth('remover-off', {
    verdict: 'non-validator',
    validates: true,
    dnskeyFetched: true,
    repeatedTrials: 0,
    resolvedTrials: 10,
  });
});

test("a forwarder's cache hides a validator, whose client gets no answer", () => {
  expectBoth('behind-forwarder', {
    verdict: 'non-validator',
    validates: true,
    verdictRight: false,
    resolvedTrials: 0,
  });
});

test('a validating forwarder repeats for the resolver behind it', () => {
  expectBoth('behind-validator', { verdict: 'validator', resolverRepeats: 0, resolvedTrials: 10 });
  // BIND sets CD, so the forwarder's validation does not protect its clients.
  expect([
    rowOf('behind-validator', 'bind').validates,
    rowOf('behind-validator', 'unbound').validates,
  ]).toEqual([false, true]);
});

test("the report says that the remover is rootlab's own", () => {
  expect(readFileSync(join(out, 'report.md'), 'utf8')).toMatch(
    /signature remover is rootlab.{1,6}s own program/,
  );
});
