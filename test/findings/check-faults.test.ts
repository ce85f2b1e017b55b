// The verdicts of `check` rest on this: each check fails a resolver that has its fault, and no other.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { CHECKS } from '../../experiments/check/rules/checks.ts';
import { defineResolver, GROUPS, passes, resultsOf } from '../check-faults.ts';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const IDS = CHECKS.map(({ id }) => id);
const FAULTS = GROUPS.flatMap(({ faults }) => Object.entries(faults));
const rows = [];

// The labs mostly wait, so they run in four lanes. The lanes start apart, since starting is what takes CPU.
beforeAll(async () => {
  const builds = Object.fromEntries(FAULTS.map(([fault]) => [fault, defineResolver(fault)]));
  writeFileSync(join(dir, 'rootlab.local.yaml'), JSON.stringify({ define: { builds } }));
  const lane = async (delay, indexes) => {
    await sleep(delay * 1000);
    for (const index of indexes) {
      const { ids, faults } = GROUPS[index];
      const [names, out] = [[...Object.keys(faults), 'unbound-1.17'], `group-${index}`];
      await rootlab(['check', '--resolver', names.join(), '--check', ids.join(), '--out', out], { cwd: dir });
      rows.push(...readRows(join(dir, out)));
    }
  };
  await Promise.all([lane(0, [4]), lane(2, [0]), lane(5, [1, 3]), lane(10, [2, 5, 6])]);
});

test.each(FAULTS)('the checks find the fault %s, and no other', (fault, expected) => {
  const { ids } = GROUPS.find(({ faults }) => fault in faults);
  expect(resultsOf(rows, `+${fault}`)).toEqual({ ...passes(...ids), ...expected });
});

test('each check has a resolver with one fault that fails it', () => {
  const failed = rows.filter(({ result }) => result === 'fail');
  expect(new Set(failed.map(({ variant }) => variant))).toEqual(new Set(IDS));
});

test('the checks pass Unbound, which does not pre-fetch', () => {
  const own = rows.filter(({ resolver }) => resolver.startsWith('unbound'));
  expect(resultsOf(own, '')).toEqual({
    ...passes(...IDS),
    'refresh-at-learned': expect.stringMatching(/^(pass|not applicable)$/),
  });
});
