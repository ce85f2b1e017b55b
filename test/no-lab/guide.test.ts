import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, rootlab, scratch } from '../cli.ts';
import { isShown } from '../guide.ts';

const dir = scratch();

test("the README's experiment file is sound, under the name that it is given there", async () => {
  const readme = readFileSync(join(PROJECT, 'README.md'), 'utf8');
  const [, file, text] = /Save this as `(.+?)`[\s\S]*?```yaml\n([\s\S]*?)```/.exec(readme);
  writeFileSync(join(dir, file), text);
  const { exitCode, stderr } = await rootlab(['experiment', file, '--dry-run'], { cwd: dir });
  expect(exitCode, stderr).toBe(0);
});

test.each([
  ['a  b\n...\nd ... f', 'a b\n\nc\nd e f', true],
  ['took 3 ms', 'took 1.5 s', true],
  ['0 of 6', '1 of 6', false],
  ['a', 'a\nb', false],
  ['b\n...\na', 'a\nb', false],
  ['a.c', 'abc', false],
])('a page that shows %j stands for %j: %s', (shown, output, matches) => {
  expect(isShown(shown, output)).toBe(matches);
});
