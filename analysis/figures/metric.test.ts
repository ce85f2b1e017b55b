import { expect, test } from 'vitest';
import { estimateMedian } from './metric.ts';

// The ranks are those of the usual table for a 95% interval of the median.
test.each([
  [6, 1, 6],
  [9, 2, 8],
  [16, 4, 13],
  [100, 40, 61],
])('the interval of the median of %i runs goes from rank %i to rank %i', (runs, low, high) => {
  const ranks = Array.from({ length: runs }, (_, index) => runs - index);
  expect(estimateMedian(ranks)).toEqual({ value: (runs + 1) / 2, low, high, isRange: false });
});

test('five runs or fewer give only their range', () => {
  expect(estimateMedian([9, 1, 2, 30, 4])).toEqual({ value: 4, low: 1, high: 30, isRange: true });
  expect(estimateMedian([7])).toEqual({ value: 7, low: 7, high: 7, isRange: true });
});
