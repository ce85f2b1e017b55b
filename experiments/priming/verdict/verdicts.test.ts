import { describe, expect, it } from 'vitest';
import { GLUE, makeFolder, NS, prime, RUNS, repeatsOf } from '../../../analysis/results/folder.fixture.ts';
import { loadResults } from '../../../analysis/results/load.ts';
import { findVerdicts } from './verdicts.ts';

const load = async (...cells) => (await loadResults([makeFolder(...cells)])).runs;
const rule = (runs) => findVerdicts(runs).at(-1).rulings;
const rulings = async (...cells) => rule(await load(...cells));
const runs = (old, now) => ({ runs: { 'r-1.0': old, 'r-2.0': now } });

it('says who fails, with which servers and why, and what already fails today', async () => {
  const [ruling] = await rulings({ scheme: '5.1', ...runs('orange', 'green') }, runs('orange', 'red'), {
    server: 'h-nsd',
    ...runs('green', 'green'),
  });
  expect(ruling).toMatchObject({
    grade: 'red',
    headline:
      '1 of 2 resolvers failed a test query (1 stayed down); 1 more resolved, but kept using its hints.',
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

it('clears a scheme only with the number of cold starts, and the rate that they could miss', async () => {
  const clean = (id, green) => repeatsOf({ green }, { id });
  expect((await rulings(...clean('r-1', 16), ...clean('r-2', 16)))[0].headline).toBe(
    'All 2 resolvers primed and resolved in 16 cold starts per resolver, which could miss a failure rate of up to 21% in any one of them.',
  );
  expect((await rulings(...clean('r-1', 16), ...clean('r-2', 3)))[0].headline).toMatch(
    /in at least 3 cold starts per resolver, .* up to 71%/,
  );
  expect((await rulings({}))[0].headline).toBe(
    'The one resolver primed and resolved in 1 cold start, which could miss a failure rate of up to 98%.',
  );
});

it('gives each resolver its own rate, and tells one that recovered from one that stayed down', async () => {
  const [ruling] = await rulings(
    ...repeatsOf({ green: 12, recovered: 4 }, { id: 'r-1' }),
    ...repeatsOf({ green: 13, recovered: 2, yellow: 1 }, { id: 'r-2' }),
    ...repeatsOf({ green: 16 }, { id: 'r-3' }),
  );
  expect(ruling).toMatchObject({
    grade: 'yellow',
    headline: expect.stringContaining(
      '2 of 3 resolvers failed a test query (1 stayed down, 1 recovered). The other primed and resolved in 16 cold',
    ),
    failures: [
      'r-2, in 3 of 16 cold starts (95% interval 4% to 46%) with server k-bind: primed, but stayed down (1 time); primed, but failed a test query, then recovered (2 times).',
      'r-1, in 4 of 16 cold starts (95% interval 7% to 53%) with server k-bind: primed, but failed a test query, then recovered.',
    ],
  });
});

it('never pools the rates of different servers', async () => {
  const [{ failures }] = await rulings(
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
  const [ruling] = rule(unprimed.map((run, at) => ({ ...run, row: { ...run.row, ...probed[at] } })));
  expect(ruling).toMatchObject({
    grade: 'green',
    failures: [],
    repriming: [
      'r-1 primed again for nearly every look-up in 2 of 3 cold starts: typically 38 priming queries for 40 names.',
    ],
  });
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
    return rule(all)[0];
  };
  const alone = (server, run) => ({
    server,
    setup: { standIn: server === 'i-stand-in' },
    runs: { 'r-1': run },
  });

  it('are only a doubt when the system is all that ran', async () => {
    const { failures, caveats } = await inSystem('a');
    expect(failures[0]).not.toMatch(/(any|no|the) stand-in/);
    expect(caveats).toEqual([
      expect.stringMatching(/current has arbitrary stand-ins for a, .* may depend on them/),
    ]);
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
    const [{ failures, caveats }] = await rulings(alone('i-stand-in', 'red'), alone('c-bind', 'green'));
    expect([failures, caveats]).toEqual([[expect.stringContaining('Only stand-ins showed this.')], []]);
  });
});

it('weighs the cost against 5.1 for the resolvers that work under both', async () => {
  const overTcp = prime({ answers: NS, additionals: GLUE }, { tcp: true });
  const [{ cost }] = await rulings(
    { scheme: '5.1', ...runs('green', 'green') },
    runs([...overTcp, ...RUNS.green], 'red'),
  );
  const bytes = overTcp[0].dns.length + overTcp[1].dns.length;
  expect(cost).toContain(`4 queries and ${bytes} TCP bytes on average, against 3 and 0`);
});

it('keeps conditions apart, and claims no priming where none can be seen', async () => {
  expect(
    await rulings(runs('green', 'green'), { conditions: { addresses: 'real' }, ...runs('orange', 'orange') }),
  ).toMatchObject([
    { context: '', headline: expect.stringContaining('All 2 resolvers primed and resolved in') },
    {
      context: 'addresses: real',
      headline: expect.stringContaining('All 2 resolvers resolved in'),
      failures: [],
    },
  ]);
});

it('hides no lab error, and counts none as a cold start', async () => {
  const [{ headline }] = await rulings(
    ...repeatsOf({ green: 2, lost: 1 }),
    ...repeatsOf({ lost: 1 }, { server: 'x7' }),
  );
  expect(headline).toMatch(
    /in 2 cold starts, .* 85%\. 1 combination gave no finding, since the lab failed\.$/,
  );
  expect(await rulings({ error: 'died' })).toMatchObject([
    { grade: 'error', headline: 'No finding: the lab failed.', cost: null },
  ]);
});
