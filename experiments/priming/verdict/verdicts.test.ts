import { describe, expect, it } from 'vitest';
import { GLUE, makeFolder, NS, prime, RUNS, repeatsOf } from '../../../analysis/results/folder.fixture.ts';
import { loadResults } from '../../../analysis/results/load.ts';
import { verdictBlocks } from './verdicts.ts';

const load = async (...cells) => (await loadResults([makeFolder(...cells)])).runs;
const COST = /^A run that resolves/;
/** The last list of the verdicts. */
const verdictOf = (runs) => {
  const { items } = verdictBlocks(runs).at(-1);
  return { failures: items.filter((item) => !COST.test(item)), cost: items.find((item) => COST.test(item)) };
};
const verdict = async (...cells) => verdictOf(await load(...cells));
const runs = (old, now) => ({ runs: { 'r-1.0': old, 'r-2.0': now } });

it('says who fails, with which servers and why, and what already fails today', async () => {
  const ruling = await verdict({ scheme: '5.1', ...runs('orange', 'green') }, runs('orange', 'red'), {
    server: 'h-nsd',
    ...runs('green', 'green'),
  });
  expect(ruling).toMatchObject({
    failures: [
      expect.stringContaining(
        'r-2.0, in 1 of 1 cold start with server k-bind: stayed down, and never used the new addresses. Cause: ',
      ),
      expect.stringMatching(
        /^r-1.0, .*: resolved, but kept using its hints.*Under 5.1, 1 of 1 ended the same way/,
      ),
    ],
  });
});

it('gives each resolver its own rate, and tells one that recovered from one that stayed down', async () => {
  const ruling = await verdict(
    ...repeatsOf({ green: 12, recovered: 4 }, { id: 'r-1' }),
    ...repeatsOf({ green: 13, recovered: 2, yellow: 1 }, { id: 'r-2' }),
    ...repeatsOf({ green: 16 }, { id: 'r-3' }),
  );
  expect(ruling).toMatchObject({
    failures: [
      'r-2, in 3 of 16 cold starts (95% interval 4% to 46%) with server k-bind: primed, but stayed down (1 time); primed, but failed a test query, then recovered (2 times).',
      'r-1, in 4 of 16 cold starts (95% interval 7% to 53%) with server k-bind: primed, but failed a test query, then recovered.',
    ],
  });
});

it('never pools the rates of different servers', async () => {
  const { failures } = await verdict(
    ...repeatsOf({ red: 3 }, { server: 'c-bind' }),
    ...repeatsOf({ red: 3 }, { server: 'k-bind' }),
    ...repeatsOf({ red: 1, green: 2 }, { server: 'k-nsd' }),
  );
  expect(failures[0]).toContain(
    'in 3 of 3 cold starts (95% interval 29% to 100%) with each of c-bind, k-bind, in 1 of 3 (0% to 91%) with server k-nsd:',
  );
});

it('takes the probes as evidence of priming, and tells of priming again for each', async () => {
  const probed = [40, 38, 2].map((laterPrimingQueries) => ({ learnedShare: 0.63, laterPrimingQueries }));
  const unprimed = await load(...repeatsOf({ orange: 3 }));
  expect(
    verdictBlocks(unprimed.map((run, at) => ({ ...run, row: { ...run.row, ...probed[at] } }))),
  ).toMatchObject([
    { items: ['1 resolver primed and resolved in every cold start.', expect.stringMatching(COST)] },
    {
      items: [
        'r-1 primed again for nearly every look-up in 2 of 3 cold starts: typically 38 priming queries for 40 names.',
      ],
    },
  ]);
});

describe('stand-ins', () => {
  /** The fixture's resolvers ask letter a. */
  const inSystem = async (standInLetter, ...singles) => {
    const setups = [
      { id: 'i-stand-in', letters: [standInLetter], standIn: true },
      { id: 'c-bind', letters: ['c'] },
    ];
    const all = await load(
      { server: 'current', setup: { standIn: true }, runs: { 'r-1': 'red' } },
      ...singles,
    );
    all.find(({ row }) => row.server === 'current').cell.server = { id: 'current', kind: 'system', setups };
    return verdictOf(all);
  };
  const alone = (server, run) => ({
    server,
    setup: { standIn: server === 'i-stand-in' },
    runs: { 'r-1': run },
  });

  it('are not weighed when the system is all that ran', async () => {
    expect((await inSystem('a')).failures[0]).not.toMatch(/(any|no|the) stand-in/);
  });

  it.each([
    ['It failed once before it had asked any stand-in.', 'i', []],
    ['It needs no stand-in to fail: it also fails with c-bind alone.', 'a', [alone('c-bind', 'red')]],
    ['this depends on the stand-ins', 'a', [alone('i-stand-in', 'red'), alone('c-bind', 'green')]],
    ['but 1 surveyed set-up did not run alone', 'a', [alone('i-stand-in', 'red')]],
  ])('are weighed by what else ran: "%s"', async (sentence, letter, singles) => {
    expect((await inSystem(letter, ...singles)).failures[0]).toContain(sentence);
  });

  it('are named when only they fail', async () => {
    const { failures } = await verdict(alone('i-stand-in', 'red'), alone('c-bind', 'green'));
    expect(failures).toEqual([expect.stringContaining('Only stand-ins showed this.')]);
  });
});

it('weighs the cost against 5.1 for the resolvers that work under both', async () => {
  const overTcp = prime({ answers: NS, additionals: GLUE }, { tcp: true });
  const { cost } = await verdict(
    { scheme: '5.1', ...runs('green', 'green') },
    runs([...overTcp, ...RUNS.green], 'red'),
  );
  const bytes = overTcp[0].dns.length + overTcp[1].dns.length;
  expect(cost).toContain(`4 queries and ${bytes} TCP bytes on average, against 3 and 0`);
});

it('keeps conditions apart, and claims no priming where none can be seen', async () => {
  const all = await load(runs('green', 'green'), {
    conditions: { addresses: 'real' },
    ...runs('orange', 'orange'),
  });
  expect(verdictBlocks(all).map(({ title, items }) => [title, items[0]])).toEqual([
    ['Scheme 5.3', '2 resolvers primed and resolved in every cold start.'],
    ['Scheme 5.3, with addresses: real', '2 resolvers resolved in every cold start.'],
  ]);
});

it('finds nothing where the lab failed', async () => {
  expect(await verdict({ error: 'died' })).toEqual({ failures: ['No finding: the lab failed.'] });
});
