import { expect, it } from 'vitest';
import { makeFolder } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { placeRuns } from '../results/places.ts';
import { toText } from '../tables/text.ts';
import { summaryBlocks } from './blocks.ts';

const loaded = await loadResults([makeFolder({})]);

/** The summary of an experiment file with these rows, on one line. */
function summarize(...rows) {
  const [run] = loaded.runs;
  const common = { experiment: 'mine', variant: 'ask', cause: null, reason: null, primingQueries: 1 };
  const runs = placeRuns(rows.map((row) => ({ ...run, row: { ...run.row, ...common, ...row } })));
  return toText(summaryBlocks({ ...loaded, runs }), { color: false }).replace(/\s+/g, ' ');
}

it('says what held and what did not, for whom, how often and why', () => {
  const text = summarize(
    { resolver: 'a', variant: 'first', result: 'pass' },
    { resolver: 'a', result: 'fail', cause: 'got SERVFAIL' },
    { resolver: 'a', result: 'pass', repeat: 2 },
    { resolver: 'b', result: 'pass' },
  );
  expect(text).toContain('1 of 2 checked steps did not hold');
  expect(text).toContain('ask ✗ did not hold, for 1 of 2 resolvers a, in 1 of 2 runs: got SERVFAIL');
  expect(text).toContain('✓ held for a: first');
});

it('shows only the figures that differ between cases where nothing is expected', () => {
  const text = summarize(
    { case: 'short', result: 'observed', rootQueries: 40, rcodes: { SERVFAIL: 2 } },
    { case: 'long', result: 'observed', rootQueries: 4, rcodes: { NOERROR: 2 } },
  );
  expect(text).toMatch(/long: ask, \S+ (NOERROR ×2 )?4 .*short: ask, \S+ (SERVFAIL ×2 )?40 /);
  expect(text).not.toMatch(/priming|held/);
});

it('claims no more than was checked', () => {
  const held = { resolver: 'a', result: 'pass' };
  expect(summarize(held, { resolver: 'b', status: 'error', error: 'died' })).toContain(
    'Every expectation held, where the lab gave a result.',
  );
  expect(summarize(held, { resolver: 'b', result: 'observed', reason: 'the fault was never met' })).toMatch(
    /that could be checked held.*only observed for b: ask.*the fault was never met/,
  );
  expect(summarize({ ...held, tickDependent: true, tickChange: '2 became 20' })).toMatch(
    /held\. Some results are unsettled.*2 became 20/,
  );
});
