import { expect, test } from 'vitest';
import { sum } from '../../common/collections.ts';
import { toText } from '../tables/text.ts';
import { columnsOf } from './chart.ts';
import { chartsOf, withinBudget } from './from-runs.ts';
import { countOutcomes, outcomeOf } from './outcome.ts';
import { timelineSection } from './section.ts';
import { resultsOver } from './timeline.fixture.ts';

const asked = (name, rcode, ad = false) => ({
  query: { name },
  response: rcode === undefined ? undefined : { rcode, flags: { ad } },
});

test.each([
  ['validates', [asked('a.', 0, true), asked('b.', 3, true)]],
  ['without AD', [asked('a.', 3)]],
  ['some fail', [asked('a.', 0, true), asked('b.', undefined)]],
  ['fails', [asked('a.', 2)]],
  ['not asked', [asked('root-key-sentinel-is-ta-02024.x.', 2)]],
])('a tick that %s', (words, exchanges) => {
  expect(outcomeOf(countOutcomes(exchanges)).words).toBe(words);
});

test.each([1, 7, 45, 720])('%i columns lose no root query, and no failure', (count) => {
  const days = [0, 0, 0.5, 1, 1, 1.00001, 11, 21, 21, 400, 400.5];
  for (const failing of days.keys()) {
    const ticks = days.map((day, index) => [day, 1, 1, Number(index === failing), index + 1]);
    const columns = columnsOf(ticks, [0, 400.5], count);
    expect(sum(columns.map(({ rootQueries }) => rootQueries))).toBeCloseTo(66, 1);
    expect(columns.some(({ tick, rank }) => tick === failing && rank === 4)).toBe(true);
  }
});

test('a terminal shows each resolver, the events and the root queries in 80 columns', async () => {
  const resolvers = { 'bind-9.18.1': () => false, 'pdns-recursor-4.8.8': (tick) => tick > 60 };
  const { results } = await resultsOver(45, resolvers, { 10: 'publishes next', 30: 'signs with next' });
  const text = toText(timelineSection.terminal(results.runs), { color: false, width: 80 });
  const line = (label) => text.split('\n').find((one) => one.startsWith(label));
  expect(line('bind')).toMatch(/ \.{45} +180$/);
  expect(line('pdns')).toMatch(/ \.{30}X{15} +1,320$/);
  expect(line('root queries of all')).toMatch(/ ▁{30}█{15} +1,500$/);
  expect(line('events').indexOf('b')).toBe(line('pdns').indexOf('X'));
  expect(text).toContain('- b: day 30, signs with next');
});

test('results whose clock stood still have no timeline', async () => {
  const { results } = await resultsOver(1, { 'bind-9.18.1': () => false });
  const runs = results.runs.map((run) => ({ ...run, timeline: undefined }));
  expect([timelineSection.html(runs), timelineSection.terminal(runs)]).toEqual([null, []]);
});

test('in a full page, the messages around a change of outcome keep their room', async () => {
  const { results } = await resultsOver(320, { 'bind-9.18.1': (tick) => tick > 400 });
  const budget = results.runs[0].timeline.traces[6].length;
  const [{ lanes }] = withinBudget(chartsOf(results.runs), budget);
  expect(lanes[0].traces.flatMap((pack, at) => (pack ? at : []))).toEqual([6]);
});
