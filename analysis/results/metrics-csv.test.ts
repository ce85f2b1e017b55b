import { expect, test } from 'vitest';
import { csvLines } from '../tables/csv.ts';
import { parseMetricsCsv } from './metrics-csv.ts';

test('counts by key come back from CSV as objects, and text that only looks like them stays text', () => {
  const counts = { rcodes: { NONE: 2, SERVFAIL: 10 }, rootByType: {}, byLetter: { a: 0, other: 1 } };
  const row = { experiment: 'x', ...counts, variant: '{}', reason: '{"a":01}' };
  expect(parseMetricsCsv(csvLines([Object.keys(row), Object.values(row)]))).toEqual([row]);
});
