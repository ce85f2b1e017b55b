import { afterEach, expect, test, vi } from 'vitest';
import { Session } from '../session.ts';
import { play } from './play.ts';

afterEach(() => void vi.useRealTimers());

const resolvers = [3, 4, 5, 6].map((host) => ({ name: `r${host}`, address: { 4: `172.20.0.${host}` } }));
const pattern = { queries: [{ name: 'probe-{n}.', type: 'A', flags: [], timeout: 5 }], count: 2 };

/** Makes a session without a lab, whose client does what `ask` does. */
function sessionWith(ask) {
  const session = new Session({}, { resolvers }, 1, new AbortController().signal);
  return Object.defineProperty(session, 'client', { value: { ask } });
}

test('starts are spread over the resolvers that are alive', async () => {
  const lanes = [];
  const session = sessionWith(async (own) => lanes.push(...own));
  session.failedResolvers.set('r4', 'It died.');
  await play(session, [{ kind: 'ask', pattern, spread: 3 }]);
  expect(lanes.map(({ address, delay }) => `${address} ${delay}`)).toEqual([
    '172.20.0.3 0',
    '172.20.0.5 1',
    '172.20.0.6 2',
  ]);
});

test('the log has the time of each mark and jump, and each tick goes on with the running numbers', async () => {
  const firsts = [];
  const session = sessionWith(async ([{ first }]) => (first === firsts.at(-1) ? [] : [firsts.push(first)]));
  session.time = { now: 100, jump: async (seconds) => (session.time.now += seconds), settle() {} };
  const advance = { kind: 'advance', seconds: 50, every: 20, before: {}, pattern: { ...pattern, first: 7 } };
  await play(session, [{ kind: 'mark' }, advance, { kind: 'mark' }]);
  expect(firsts).toEqual([7, 9, 11]);
  expect(session.log.marks).toEqual([
    { time: 100, jumps: [120, 140, 150] },
    { time: 150, jumps: [] },
  ]);
});

test.each([
  [69, undefined],
  [71, 'The action "ask" had not ended after 70 s.'],
])('queries that may take 10 s get a minute more: %i s', async (seconds, message) => {
  vi.useFakeTimers();
  const session = sessionWith(() => new Promise((resolve) => setTimeout(resolve, seconds * 1000, [])));
  const outcome = play(session, [{ kind: 'ask', pattern }]).catch((error) => error.message);
  await vi.runAllTimersAsync();
  expect(await outcome).toBe(message);
});

test('the queries of a resolver that dies are not waited for', async () => {
  const session = sessionWith(([{ address }], signal) =>
    address.endsWith('.4')
      ? new Promise((_, reject) => signal.addEventListener('abort', reject))
      : Promise.resolve([]),
  );
  const playing = play(session, [{ kind: 'ask', pattern }]);
  session.daemonFailed(resolvers[1], 'It died.');
  await expect(playing).resolves.toBeUndefined();
});
