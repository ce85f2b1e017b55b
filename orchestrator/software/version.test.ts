import { expect, test } from 'vitest';
import { atLeast } from './version.ts';

test.each([
  ['1.13.1', '1.6.4', true],
  ['1.6.3', '1.6.4', false],
  ['9.9.11', '9.10', false],
  ['9.11.4-P2', '9.11.4', true],
  ['5.2.0', '5.2', true],
  ['6.0.0', '5.2', true],
])('%s is at least %s: %s', (version, minimum, expected) => {
  expect(atLeast({ version }, minimum)).toBe(expected);
});
