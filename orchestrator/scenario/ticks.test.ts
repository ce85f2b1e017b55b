import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROBE } from '../definition/steps/ask.ts';
import { cutIntoJumps } from '../lab/clock/jumps.ts';
import { queryAt } from '../programs/client/pattern.ts';
import { planDefinition } from './compile.ts';
import { mistakesIn, read } from './file.fixture.ts';
import { ProbeNames } from './probe-names.ts';
import { RootHistory } from './root-history.ts';

const DAY = 86_400;
const file = (...steps) =>
  `steps:\n${[...steps, '{ name: x, wait: 1s }'].map((step) => `  - ${step}\n`).join('')}`;
const planOf = async (text) => (await read(text)).cases[0].plan;

test('ticks fill the time, and the last may be shorter', async () => {
  const { state, steps } = await planOf(
    file('{ advance: 30h, every: 12h, ask: probe }', 'advance: 2025-02-01'),
  );
  expect(steps.map(({ ticks }) => ticks?.count)).toEqual([3, 1, undefined]);
  expect([steps[0].asks.count, state.now - state.start]).toEqual([3, 31 * DAY]);
});

test('only a file that sets or moves the clock has one', async () => {
  const texts = [file(), `start: 2027-01-11\n${file()}`, file('{ restart: warm, down: 1d }')];
  const plans = await Promise.all(texts.map(planOf));
  expect(plans.map(({ state }) => state.hasClock)).toEqual([false, true, true]);
});

test.each([
  ['advance: 500ms', /whole seconds/],
  ['advance: soon', /such as 40d, or a date/],
  ['advance: 2025-02-30', /date/],
  ['advance: 2024-12-31', /date is 2025-01-01 by then/],
  ['advance: 7501d', /7,500 days/],
  ['{ restart: warm, down: 99999999999d }', /7,500 days/],
  ['{ advance: 1d, every: 0s }', /whole seconds/],
  ['{ advance: 7000d, every: 1s }', /20,000 ticks/],
  ['{ advance: 100d, every: 1h, ask: probe, count: 100 }', /30,000 queries/],
  ['{ advance: 5d, every: 1m, ask: probe }', /7,200 probes within ten days/],
  ['{ advance: 1d, count: 2 }', /has no "ask"/],
])('%s is refused', async (step, message) => {
  expect(await mistakesIn(file(step))).toEqual([expect.stringMatching(message)]);
});

test('no resolver can be asked before it runs, but time can pass', async () => {
  expect(await mistakesIn(`before: [{ advance: 1d }]\n${file()}`)).toEqual([]);
  expect(await mistakesIn(`before: [{ advance: 1d, ask: probe }]\n${file()}`)).toEqual([
    expect.stringMatching(/No resolver runs yet/),
  ]);
});

test('a frozen letter keeps signatures from the moment of the freeze, while the others get new ones', async () => {
  const { state } = await planOf(file('advance: 2d', 'freeze: c', '{ advance: 20d, every: 1d }'));
  const { c, k } = state.root.states.at(-1);
  expect([c, k].map((number) => (state.root.version(number).signedAt - state.start) / DAY)).toEqual([2, 17]);
});

const jumps = fc.array(fc.integer({ min: 1, max: 12 * DAY }), { maxLength: 60 });

test('after any jump, the signatures are from the last five days', () => {
  const property = fc.property(jumps, (lengths) => {
    const state = { root: new RootHistory(0), now: 0 };
    return lengths.every((seconds) => {
      state.root.signBefore(state.now, state.now + seconds);
      state.now += seconds;
      return state.root.signedAt <= state.now && state.now - state.root.signedAt <= 5 * DAY;
    });
  });
  fc.assert(property, { seed: 16 });
});

test('shorter ticks fill the same time, and leave the queries as they are', async () => {
  const [{ definition, plan }] = (await read(file('{ advance: 125d, every: 60d, ask: probe }'))).cases;
  const short = await planDefinition(definition, 12);
  expect([short.state.now, short.steps[0].asks]).toEqual([plan.state.now, plan.steps[0].asks]);
  expect([cutIntoJumps(30, 12), cutIntoJumps(2, 12)]).toEqual([
    [2, 3, 2, 3, 2, 3, 2, 3, 2, 3, 2, 3],
    [1, 1],
  ]);
});

test('a probe is in the zone, and has not been asked for in ten days', () => {
  const property = fc.property(jumps, (lengths) => {
    const [probes, last] = [new ProbeNames(), new Map()];
    let now = 0;
    const taken = lengths.flatMap((seconds) => {
      now += seconds >> 3;
      const first = probes.take(now, seconds % 4);
      return Array.from({ length: seconds % 4 }, (_, index) => [first + index, now]);
    });
    for (const [first, time] of taken) {
      const { name } = queryAt({ queries: [{ name: PROBE }], first, wrap: probes.size }, 0);
      expect(time - (last.get(name) ?? -Infinity)).toBeGreaterThanOrEqual(10 * DAY);
      last.set(name, time);
    }
    expect(probes.records.map(({ name }) => name)).toEqual([...last.keys()]);
  });
  fc.assert(property, { seed: 16 });
});
