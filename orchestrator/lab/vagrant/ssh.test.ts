import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeScript } from './ssh.ts';

test('a script crosses a login shell unchanged, in a word that csh takes too', () => {
  const unit = fc.constantFrom(...'\\\'"!\n$`%07c né');
  const scripts = fc.sample(fc.string({ unit, maxLength: 30 }), { seed: 5, numRuns: 200 });
  const words = scripts.map(encodeScript);
  for (const word of words) expect(word).toMatch(/^'[^'!\n]*'$/);
  const printed = execFileSync('sh', ['-c', `printf '%b|' ${words.join(' ')}`], { encoding: 'utf8' });
  expect(printed.split('|').slice(0, -1)).toEqual(scripts);
});
