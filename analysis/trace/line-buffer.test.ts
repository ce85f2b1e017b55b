import { expect, test } from 'vitest';
import { LineBuffer } from './line-buffer.ts';

test('lines come out whole and once, however many there are', () => {
  const buffer = new LineBuffer();
  const lines = Array.from({ length: 2000 }, (_, index) => '€'.repeat(index % 100));
  for (const line of lines) buffer.add(line);
  expect(buffer.take().toString()).toBe(`${lines.join('\n')}\n`);
  expect(buffer.take()).toHaveLength(0);
});
