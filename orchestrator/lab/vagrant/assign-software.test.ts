import { expect, test } from 'vitest';
import { assignSoftware } from './assign-software.ts';

test.each([
  [true, ['node']],
  [false, []],
])('a box gets Node.js only for a simulated server (needsNode: %s)', async (needsNode, wanted) => {
  const machines = await assignSoftware(
    [{ network: 'servers', box: 'x', builds: [], needsNode }],
    [],
    () => {},
  );
  expect(machines.find(({ box }) => box === 'x')?.wanted).toEqual(wanted);
});
