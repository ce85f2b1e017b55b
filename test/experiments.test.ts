// One small run of each experiment that ships. Each asserts what its set-up forces on any sound resolver.
// What particular resolvers do is pinned in findings/.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';
import { missing, RELEASED } from './released.ts';

const dir = scratch();
const SOME = expect.toSatisfy((count) => count > 0);

/** Runs an experiment with one resolver, and checks that its rows have every released field. */
async function run(name, flags) {
  const out = join(dir, name);
  const resolver = flags.includes('--resolver') ? [] : ['--resolver', 'unbound-1.17'];
  const { exitCode, stderr } = await rootlab([
    'experiment',
    name,
    ...resolver,
    ...flags.split(' '),
    '--out',
    out,
  ]);
  expect(exitCode, stderr).toBe(0);
  const rows = readRows(out);
  expect(missing(RELEASED.rows[name], rows.flatMap(Object.keys))).toEqual([]);
  return {
    rows,
    row: (fields) => rows.find((row) => Object.entries(fields).every(([key, value]) => row[key] === value)),
    read: (file) => readFileSync(join(out, file), 'utf8'),
  };
}

test.concurrent('server-selection finds the letters as far away as they were put, and draws their shares', async () => {
  const { row, read } = await run('server-selection', '--case control --scheme 5.1 --repeat 1');
  expect(row({ variant: 'settled' })).toMatchObject({
    answerMs: expect.toSatisfy((ms) => ms >= 90),
    lettersUsed: SOME,
  });
  expect(read('report.html')).toMatch(/<svg [^>]*aria-label="unbound-1\.17[\d.]*: M \d+%, L \d+%/);
});

test.concurrent('outage gets no answer from a silent root, and every answer in its control', async () => {
  const { row } = await run('outage', '--case cold-control,cold-all-100 --queries 2 --repeat 1');
  expect(row({ case: 'cold-control', variant: 'during' })).toMatchObject({ answeredShare: 1, delay: 30 });
  expect(row({ case: 'cold-all-100', variant: 'during' })).toMatchObject({
    answeredShare: 0,
    queriesPerAsk: SOME,
  });
});

test.concurrent('check-repeat tells a validator, and not when its remover is off', async () => {
  const { row, read } = await run('check-repeat', '--case validating,remover-off --wait 0.5');
  expect(row({ case: 'validating' })).toMatchObject({
    verdict: 'validator',
    validates: true,
    resolvedTrials: 10,
  });
  expect(row({ case: 'remover-off' })).toMatchObject({ verdict: 'non-validator', validates: true });
  expect(read('report.md')).toMatch(/signature remover is rootlab.{1,6}s own program/);
});

test.concurrent('dname resolves and validates a name under a DNAME in the root', async () => {
  const { rows } = await run('dname', '--case dname-signed --server k-nsd --wait 0');
  expect(rows).toMatchObject([{ rightAnswer: true, ad: true, dnameSigned: true, serverCnameTtl: 172800 }]);
});

test.concurrent('validation refuses the bogus name unless the query has CD, through a forwarder', async () => {
  const { row } = await run('validation', '--case behind-forwarder --config study --wait 0');
  expect(row({ variant: 'DO' })).toMatchObject({ validates: true, bogusRcode: 'SERVFAIL', validAd: true });
  expect(row({ variant: 'CD' })).toMatchObject({ validates: false, bogusRcode: 'NOERROR' });
});

test.concurrent('large-response needs TCP for its large answer, and not for the small one', async () => {
  const { row } = await run('large-response', '--case glueless-clean --tcp open --size 2001 --wait 0');
  expect(row({ variant: 'large' })).toMatchObject({ resolved: true, arrivedBy: 'tcp', responseSize: 2001 });
  expect(row({ variant: 'small' })).toMatchObject({ resolved: true, arrivedBy: 'udp' });
});

test.concurrent('search-list captures a single-label name, and not in its control', async () => {
  const { rows } = await run('search-list', '--case search,no-search --scheme 5.3.1');
  const bare = (name) => rows.filter((row) => row.case === name).map((row) => row.bare);
  expect(bare('search')).toEqual(['captured', 'captured', 'captured']);
  expect(bare('no-search')).toEqual(Array(3).fill(expect.not.stringMatching('captured')));
});

test.concurrent("ksk-rollover has the real root's DNSKEY sizes, and a hasty roll fails", async () => {
  const { row } = await run('ksk-rollover', '--resolver bind-9.18 --case hasty');
  const phases = ['old key', 'two ZSKs', 'the roll'];
  expect(row({ variant: 'old key' })).toMatchObject({ failed: 0, sentinelOld: 'trusted' });
  expect(row({ variant: 'the roll' }).failed).toBeGreaterThan(0);
  expect(phases.map((variant) => row({ variant }).dnskeySize)).toEqual([864, 1414, 1139]);
});

test.concurrent('algorithm-rollover needs TCP with simulated post-quantum sizes, and says that they are simulated', async () => {
  const { row } = await run('algorithm-rollover', '--case simulated-pq');
  expect(row({ variant: 'new keys' })).toMatchObject({ failed: 0, tcpShare: SOME, simulated: true });
  expect(row({ variant: 'RSA gone' })).toMatchObject({ failed: 0, validated: 4 });
});

test.concurrent('long-run outlasts the NS set and the first signatures', async () => {
  const { row } = await run('long-run', '--case 30-days --scheme 5.1');
  expect(row({ variant: 'in use' })).toMatchObject({ primingQueries: SOME, validated: 120 });
});

test.concurrent("renumbering brings the resolver to B's new addresses", async () => {
  const { row } = await run('renumbering', '--case moved --scheme 5.1');
  expect(row({ variant: 'before' }).toNew).toBe(0);
  expect(row({ variant: 'both answer' }).toNew).toBeGreaterThan(0);
});

test.concurrent('stale-letter fails no query while the signatures of C are valid', async () => {
  const { row } = await run('stale-letter', '--case stale');
  expect(row({ variant: 'still valid' })).toMatchObject({ failed: 0, validated: 180 });
});

test.concurrent('local-root answers from the copy, and its control from the root servers', async () => {
  const { rows, row } = await run('local-root', '--case control,unknown-type');
  expect(row({ case: 'control' })).toMatchObject({ copyBytes: 0, rootQueries: SOME });
  expect(rows.filter(({ feature }) => feature)).toMatchObject([{ result: 'pass', copyBytes: SOME }]);
});

test.concurrent('a case of the library runs by its name', async () => {
  const { rows } = await run('keeps-hints', '--resolver unbound-1.17');
  expect(rows.map(({ result }) => result)).toEqual(['pass', 'pass']);
});

test.each([
  ['--size', '511'],
  ['--size', '1,444'],
])('an option refuses %s %s', async (flag, value) => {
  expect(await rootlab(['experiment', 'large-response', flag, value])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(`${flag} takes a whole number from 512 to 4096`),
  });
});
