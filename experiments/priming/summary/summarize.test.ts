import { expect, it } from 'vitest';
import { makeFolder, repeatsOf } from '../../../analysis/results/folder.fixture.ts';
import { loadResults } from '../../../analysis/results/load.ts';
import { summaryBlocks } from '../../../analysis/summary/blocks.ts';
import { colourOf } from '../../../analysis/tables/table.ts';

const today = (counts, more) => repeatsOf(counts, { scheme: '5.1', ...more });

/** The answer, the line of the last scheme in the last table, and the notes. */
async function summarize(...cells) {
  const results = await loadResults([
    makeFolder(...cells.flat().map((cell, at) => ({ ...cell, id: `c${at}` }))),
  ]);
  const blocks = summaryBlocks(results);
  const line = blocks.findLast(({ kind }) => kind === 'verdicts')?.lines.at(-1);
  return {
    answer: blocks[0].text,
    ...line,
    colour: line && colourOf(line),
    notes: blocks.at(-1).items.join(' '),
  };
}

it.each([
  [{ green: 8 }, { green: 8 }, 'no worse than today', 'green'],
  [{ orange: 8 }, { orange: 8 }, 'no worse than today', 'green'],
  [{ red: 8 }, { red: 8 }, 'no worse than today', null],
  [{ red: 8 }, { orange: 8 }, 'no worse than today', 'green'],
  [{ green: 1 }, { green: 1 }, 'no worse than today, in only 1 start', null],
  [{ green: 8 }, { green: 7, orange: 1 }, 'no new failure, but more keep old addresses', 'yellow'],
  [{ green: 8 }, { green: 7, recovered: 1 }, 'breaks r-1', 'orange'],
  [{ orange: 8 }, { green: 7, yellow: 1 }, 'breaks r-1', 'red'],
  [{ recovered: 8 }, { red: 8 }, 'breaks r-1', 'red'],
  [{ green: 7, red: 1 }, { red: 8 }, 'breaks r-1', 'red'],
  [{ green: 7, red: 1 }, { green: 6, red: 2 }, 'unclear: may be worse for r-1', 'red'],
])('today %j and then %j is "%s", in %s', async (before, after, verdict, colour) => {
  expect(await summarize(today(before), repeatsOf(after))).toMatchObject({ verdict, colour });
});

it('names alike releases together, with their rates and whether they recovered', async () => {
  const ids = ['unbound-1.1.0', 'unbound-1.2.0', 'unbound-1.3.0'];
  const counts = [{ green: 4 }, { green: 2, recovered: 2 }, { green: 3, red: 1 }];
  expect(
    await summarize(...ids.flatMap((id, at) => [today({ green: 4 }, { id }), repeatsOf(counts[at], { id })])),
  ).toMatchObject({
    answer: 'Unbound sometimes breaks under 5.3.',
    verdict: 'breaks Unbound 1.2, 1.3',
    details: ['in 1 to 2 of 4 starts each; 2 of 3 failures recovered'],
  });
});

it('says what its smallest sample could miss', async () => {
  expect((await summarize(today({ green: 16 }), repeatsOf({ green: 16 }))).notes).toMatch(
    /16 starts without a failure .* at most 21% .* one-in-ten failure 19% of the time/,
  );
  expect(await summarize(today({ green: 16 }), repeatsOf({ green: 3, lost: 13 }))).toMatchObject({
    answer: expect.stringContaining('too few starts'),
    notes: expect.stringMatching(/not very\. With as few as 3 starts.* 73% .*Lab errors/),
  });
});

it('does not compare with today where 5.1 did not run', async () => {
  expect(await summarize(repeatsOf({ green: 8 }))).toMatchObject({ verdict: 'no resolver failed' });
  expect(await summarize(today({ green: 1 }, { server: 'k-nsd' }), repeatsOf({ red: 1 }))).toMatchObject({
    verdict: 'fails with r-1',
    answer: 'r fails under 5.3, with some servers.',
  });
  expect((await summarize(repeatsOf({ red: 1 }))).notes).toContain('5.1, has no results');
});

it.each([
  ['the lab failed for 1 of 2 resolvers', repeatsOf({ lost: 1 }, { id: 'r-2' })],
  ['it ran with only 1 of the 2 resolvers', []],
])('clears no scheme if %s', async (gap, second) => {
  const before = [today({ green: 8 }), today({ green: 8 }, { id: 'r-2' })];
  expect(await summarize(...before, repeatsOf({ green: 8 }), second)).toMatchObject({
    answer: 'Unclear: 5.3.',
    colour: 'grey',
    details: [gap],
  });
});

it('clears no scheme that fails under other conditions, and says if only simulated servers break it', async () => {
  const blocked = { conditions: { tcp: 'blocked' } };
  const clean = [today({ green: 8 }), repeatsOf({ green: 8 })];
  expect(
    (await summarize(...clean, today({ green: 1 }, blocked), repeatsOf({ red: 1 }, blocked))).answer,
  ).toBe('Other conditions bring more failures, of r.');
  const x7 = { server: 'x7', setup: { simulated: true } };
  expect(await summarize(...clean, today({ green: 1 }, x7), repeatsOf({ red: 1 }, x7))).toMatchObject({
    answer: 'r breaks under 5.3, with simulated or stand-in servers.',
    details: ['in 1 of 1 start with x7 (simulated); it did not recover'],
  });
});

it('compares with 5.1 even if a filter hides it', async () => {
  const results = await loadResults([
    makeFolder({ scheme: '5.1', runs: { r: 'red' } }, { runs: { r: 'red' } }),
  ]);
  const [, { lines }] = summaryBlocks({ ...results, runs: results.runs.slice(1) }, results.runs);
  expect(lines).toMatchObject([{ subject: '5.3', details: ['r failed, but no more than today'] }]);
});

it('finds nothing where the lab always failed, and says that a real root zone was signed again', async () => {
  expect((await summarize({ error: 'died' })).answer).toBe('No finding: the lab failed.');
  expect((await summarize({ rootZone: 'a1b2' })).notes).toContain('no test of its real signatures');
});
