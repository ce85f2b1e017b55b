import { expect, test } from 'vitest';
import { countNumbers, countQueries, queryAt } from './pattern.ts';

const queries = ['probe-{n}.', 'example.', 'probe-{n}.'].map((name) => ({ name, type: 'A' }));

test('each numbered query takes the next number, round after round', () => {
  const pattern = { queries, count: 2, first: 7 };
  const names = Array.from({ length: countQueries(pattern) }, (_, index) => queryAt(pattern, index).name);
  expect(names).toEqual(['probe-7.', 'example.', 'probe-8.', 'probe-9.', 'example.', 'probe-10.']);
  expect(countNumbers(pattern)).toBe(4);
});

test('by default there is one round, and numbers start at 1', () => {
  expect([countQueries({ queries }), queryAt({ queries }, 2).name]).toEqual([3, 'probe-2.']);
});

test('numbers start again at 1 after `wrap`', () => {
  const pattern = { queries, count: 2, first: 2, wrap: 3 };
  expect([0, 2, 3, 5].map((index) => queryAt(pattern, index).name).join('')).toBe(
    'probe-2.probe-3.probe-1.probe-2.',
  );
});
