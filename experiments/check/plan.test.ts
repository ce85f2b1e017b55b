import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { read } from '../../orchestrator/scenario/file.fixture.ts';
import { CHECK_FILE } from './plan.ts';
import { CHECKS } from './rules/checks.ts';
import { COLD_STARTS, MIN_TRIES } from './rules/sample-sizes.fixture.ts';

test('the file has the case of every check, and as many starts and probes as the odds assume', async () => {
  const { cases } = await read(readFileSync(CHECK_FILE, 'utf8'));
  expect(new Set(cases.map(({ name }) => name))).toEqual(new Set(CHECKS.map((check) => check.case)));
  const planOf = (id) => cases.find(({ name }) => name === id).plan;
  const restarts = planOf('cold-starts').steps.filter(({ variant }) => variant?.startsWith('restart'));
  expect(restarts).toHaveLength(COLD_STARTS - 1);
  expect(['one-name', 'one-name-hints'].map((id) => planOf(id).state.probes.records.length)).toEqual([
    MIN_TRIES,
    MIN_TRIES,
  ]);
});
