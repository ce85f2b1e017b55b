import { expect, test } from 'vitest';
import type { Build } from '../../software/build.ts';
import { treeName } from './trees.ts';

test('a program of this machine is refused, since a guest cannot have its file system', () => {
  const build = { id: 'unbound-1.22.0+mine', name: 'mine', tree: '/' } as Build;
  expect(() => treeName(build)).toThrow(/^mine is a program of this machine.*--backend netns/);
});
