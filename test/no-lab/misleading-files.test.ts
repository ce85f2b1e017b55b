// Each of these files is well formed, and says something other than its author meant.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, rootlab, scratch } from '../cli.ts';

const out = join(scratch(), 'out');
const dryRun = (name) =>
  rootlab(['experiment', join(PROJECT, `test/data/faults/${name}.yaml`), '--dry-run', '--out', out]);

test.concurrent.each([
  ['case-variable-typo', 2, /yaml:4: Nothing uses the value of "los"/],
  ['advance-6M', 2, /yaml:3: .*"6M" could mean minutes or months/],
  ['ask-name-comma-type', 2, /yaml:3: "AAAA" could mean a record type or a domain name/],
  ['records-without-bar', 2, /yaml:3: .*Put a \| after the colon/],
  ['for-typo', 2, /yaml:3: "for" names "unbond".*would expect nothing/],
  ['root-record-hidden', 2, /yaml:3: example2\. TXT would never be served, since example2\. is delegated/],
  ['pause-beats-hour-limit', 2, /\(166.7 hours\), and the limit is 86,400/],
  ['within-100', 0, /Warning: .*yaml:4: "within: 100" means 100 seconds.*100ms/],
  ['zsk-stops-signing', 0, /Warning: .*yaml:2: While no ZSK signs the root, its KSK signs all/],
  ['hints-without-a-server', 0, /Warning: .*The hints name 192\.0\.2\.53, where nothing answers/],
  ['estimate-ten-years', 0, /about \d min.* and 5\d\d MB of disk, for 1 cell of 12 resolvers/],
])('%s exits with %i, and says why', async (name, code, message) => {
  const { exitCode, stderr } = await dryRun(name);
  expect([exitCode, stderr]).toEqual([code, expect.stringMatching(message)]);
});

test.each([[[]], [['--dry-run']]])(
  'an empty shard says that it is empty, with the flags %j',
  async (flags) => {
    const sweep = 'sweep --scheme 5.1 --server k-nsd --resolver unbound-1.17 --shard 2/2'.split(' ');
    const { stderr } = await rootlab([...sweep, ...flags, '--out', join(out, '../shard')]);
    expect(stderr).toContain('Shard 2/2 is empty: the study has only 1 cell.');
  },
);
