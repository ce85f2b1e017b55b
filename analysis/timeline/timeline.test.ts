import { expect, test } from 'vitest';
import { sum } from '../../common/collections.ts';
import { timelineSection } from '../report/sections.ts';
import { toText } from '../tables/text.ts';
import { columnsOf } from './chart.ts';
import { describeEvent } from './events.ts';
import { chartsOf, withinBudget } from './from-runs.ts';
import { countOutcomes, outcomeOf } from './outcome.ts';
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

test.each([2, 7, 45, 720])('%i columns lose no root query, and no failure', (count) => {
  const days = [0, 0, 0.5, 1, 1, 1.00001, 11, 21, 21, 400, 400.5];
  for (const failing of days.keys()) {
    const ticks = days.map((day, index) => [day, 1, 1, Number(index === failing), index + 1]);
    const columns = columnsOf(ticks, [0, 400.5], count);
    expect(sum(columns.map(({ rootQueries }) => rootQueries))).toBe(66);
    expect(columns.some(({ tick, rank }) => tick === failing && rank === 4)).toBe(true);
  }
});

test('a terminal shows each resolver, the events and the root queries in 80 columns', async () => {
  const resolvers = { 'bind-9.18.1': () => false, 'pdns-recursor-4.8.8': (tick) => tick > 60 };
  const { results } = await resultsOver(44, resolvers, { 10: 'publishes next', 30: 'signs with next' });
  const text = toText(timelineSection.terminal(results.runs), { color: false, width: 80 });
  const line = (label) => text.split('\n').find((one) => one.startsWith(label));
  expect(line('bind')).toMatch(/ _\.{44} +176$/);
  expect(line('pdns')).toMatch(/ _\.{30}X{14} +1,240$/);
  expect(line('root queries of all')).toMatch(/ ▁{30}█{14} +1,416$/);
  expect(line('events').indexOf('b') + 1).toBe(line('pdns').indexOf('X'));
  expect(text).toContain('- (b) 2025-01-31, day 30: signs with next.');
});

test('results whose clock stood still have no timeline', async () => {
  const { results } = await resultsOver(1, { 'bind-9.18.1': () => false });
  const runs = results.runs.map((run) => ({ ...run, timeline: undefined }));
  expect([timelineSection.html(runs), timelineSection.terminal(runs)]).toEqual([null, []]);
});

test('a run of seconds has no timeline, though its clock was set', async () => {
  const { results } = await resultsOver(1, { 'bind-9.18.1': () => false });
  const [{ timeline }] = results.runs;
  timeline.end = timeline.start + 2;
  expect(chartsOf(results.runs)).toEqual([]);
});

test('the days that the clock skipped have no queries and no outcome', () => {
  const ticks = [0, 4, 4.00001, 15].map((day, index) => [day, index === 1 ? 0 : 1, 1, 0, 10]);
  const columns = columnsOf(ticks, [0, 15], 16);
  expect(columns.map(({ rank }) => rank).join('')).toBe('1000100000000001');
  expect(columns.map(({ rootQueries }) => rootQueries / 10).join('')).toBe('1000200000000001');
});

test.each([
  ['freeze: [ c ]', 'Updates stop at letter c.'],
  ['renumber: [ a, b, m ]', 'New addresses are published for letters a, b and m.'],
  [
    'root: { records: "a. A 192.0.2.7\\nb. A 192.0.2.8\\n" }',
    'The root zone gets "a. A 192.0.2.7; b. A 192.0.2.8".',
  ],
  [
    'root: { publish: [ new, zsk ], revoke: [] }',
    'The root zone publishes the keys new and zsk, and has no revoked key.',
  ],
  [
    'network: { addresses: old, family: ipv6, loss: 100% }',
    'The IPv6 path to the old addresses of the root loses 100% of the packets.',
  ],
  ['network: clear', 'All faults of the network end.'],
  [
    'down: 614d, restart: cold',
    'The resolvers stay off for 614d, and then restart without their saved files.',
  ],
  ['copy: { available: false }', 'The copy of the root zone cannot be fetched.'],
  ['later-verb: { letters: [ a, b ] }', 'Later-verb: letters a and b.'],
  ['phase 2: the [new] *key', 'phase 2: the [new] *key.'],
  [
    `network: { delay: 5ms, letters: [ ${'a, '.repeat(24)}b ], loss: 100% }`.slice(0, 120),
    /^The path to letters a, .* adds 5ms to each round trip …$/,
  ],
])('the event %s is a sentence', (event, sentence) => {
  expect(describeEvent(event)).toEqual(
    sentence instanceof RegExp ? expect.stringMatching(sentence) : sentence,
  );
});

test('in a full page, the messages around a change of outcome keep their room', async () => {
  const { results } = await resultsOver(320, { 'bind-9.18.1': (tick) => tick > 400 });
  const budget = results.runs[0].timeline.traces[6].length;
  const [{ lanes }] = withinBudget(chartsOf(results.runs), budget);
  expect(lanes[0].traces.flatMap((pack, at) => (pack ? at : []))).toEqual([6]);
});
