import { expect, test } from 'vitest';
import { findDroppedAnswer, findSlowAnswer, findStarvation, parseThreadTimes } from './disturbance.ts';

const [RESOLVER, SERVER] = ['172.20.0.3', '198.41.0.4'];
const ask = (time, id, to = SERVER) => ({
  time,
  id,
  transport: 'udp',
  response: false,
  source: RESOLVER,
  sourcePort: 999,
  destination: to,
  destinationPort: 53,
});
const reply = (time, id) => ({
  time,
  id,
  transport: 'udp',
  response: true,
  flags: { ra: false },
  source: SERVER,
  sourcePort: 53,
  destination: RESOLVER,
  destinationPort: 999,
});
const check = (messages, options = {}) =>
  findSlowAnswer(messages, {
    servers: new Set([SERVER]),
    incomplete: new Set(),
    lossy: false,
    slowness: 1,
    ...options,
  });

test('a slow answer is a disturbance, unless the back end is that slow', () => {
  expect(check([ask(0, 1), reply(0.01, 1)])).toBeUndefined();
  expect(check([ask(0, 1), reply(0.3, 1)])).toBe('a server took 300 ms to answer');
  expect(check([ask(0, 1), reply(0.3, 1)], { slowness: 10 })).toBeUndefined();
});

test('where packets are dropped on purpose, a late answer over TCP is no disturbance', () => {
  const messages = [ask(0, 1), reply(0.3, 1)].map((message) => ({ ...message, transport: 'tcp' }));
  expect(check(messages)).toMatch(/300 ms/);
  expect(check(messages, { lossy: true })).toBeUndefined();
});

test('silence is a disturbance, unless it is meant or the capture has gaps', () => {
  const messages = [ask(0, 1), ask(5, 2), reply(5.01, 2)];
  expect(check(messages)).toMatch(/unanswered/);
  expect(check(messages, { lossy: true })).toBeUndefined();
  expect(check(messages, { incomplete: new Set([RESOLVER]) })).toBeUndefined();
});

test('a server that stops answering on a connection in use is a disturbance, unlike a connection that was left', () => {
  const on = (connection, message) => ({ ...message, transport: 'tcp', connection });
  expect(check([on(1, ask(0, 1)), on(1, ask(3, 2))])).toBe('servers left 1 of their queries unanswered');
  expect(check([on(1, ask(0, 1)), on(2, ask(3, 2)), on(2, reply(3.01, 2))])).toBeUndefined();
});

test('a query to no server of ours, or at the very end, needs no answer', () => {
  expect(check([ask(0, 1, '192.0.2.1'), ask(5, 2)])).toBeUndefined();
});

test('an answer that was fetched and never passed on is noticed, unlike one that never came', () => {
  const question = { name: 'example.', type: 'A' };
  const find = (...messages) =>
    findDroppedAnswer(messages, [question], [{ name: 'r', addresses: [RESOLVER] }]);
  const fetched = { ...reply(2, 1), ...question, answer: { records: 1 } };
  expect(find(fetched)).toBe('r was too slow to pass on its answer for example.');
  expect(find(fetched, { ...fetched, source: RESOLVER, destination: '172.20.0.1' })).toBeUndefined();
  expect(find({ ...fetched, answer: { records: 0 } })).toBeUndefined();
});

test('threads are starved if several queue far longer than they run', () => {
  const times = (ran, waited, threads = [7, 8]) =>
    parseThreadTimes(
      threads.map((id) => `h/7/task/${id}/schedstat:${ran * 1e9} ${waited * 1e9} 3`).join('\n'),
    );
  expect(findStarvation(times(1, 9), times(1.1, 10), 1)).toBe('2 threads waited 1000 ms or more for a CPU');
  expect(findStarvation(times(1, 9), times(1.1, 10, [7]), 1)).toBeUndefined();
  expect(findStarvation(times(1, 9), times(6, 14), 1)).toBeUndefined();
});
