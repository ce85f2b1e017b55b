import { expect, test } from 'vitest';
import { findSlowAnswer } from './disturbance.ts';
import { findWrongDelay, measureRoundTrips } from './round-trips.ts';

const SERVER = '198.41.0.4';
const [near, far] = [
  { source: '172.20.0.3', sourcePort: 999 },
  { source: SERVER, sourcePort: 53 },
];
const message = (from, to, fields) => ({
  ...{ transport: 'udp', destination: to.source, destinationPort: to.sourcePort },
  ...from,
  ...fields,
});
const exchange = (time, ms, id = time) => [
  message(near, far, { time, id, response: false }),
  message(far, near, { time: time + ms / 1000, id, response: true, flags: { ra: false } }),
];
const PERIODS = [
  { changing: 0, from: 1, delays: { [SERVER]: 250 } },
  { changing: 10, from: 11, delays: { [SERVER]: 500 } },
];
const trips = (count, asked, took) => Array(count).fill({ asked, took });

test('a round trip is held to the delay of its moment, unless that is in doubt', () => {
  const repeated = [exchange(20, 500, 7)[0], ...exchange(20.25, 250, 7)];
  const messages = [...exchange(5, 250), ...exchange(10.5, 250), ...exchange(12, 500), ...repeated];
  expect(measureRoundTrips(messages, PERIODS)).toEqual([...trips(1, 250, 250), ...trips(1, 500, 500)]);
});

test('a delay is no slow answer, but what goes far beyond it is', () => {
  const check = {
    servers: new Set([SERVER]),
    incomplete: new Set(),
    lossy: false,
    slowness: 1,
    delays: PERIODS,
  };
  expect(findSlowAnswer([...exchange(5, 260), ...exchange(10.5, 510)], check)).toBeUndefined();
  expect(findSlowAnswer(exchange(5, 510), check)).toBe('a server took 260 ms to answer');
});

test.each([
  ['within 2 ms', trips(20, 5, 6.9), undefined],
  ['within 5%', trips(20, 300, 314), undefined],
  ['with a few late ones', [...trips(18, 30, 30.2), ...trips(2, 30, 45)], undefined],
  ['all 3 ms late', trips(20, 30, 33), 'the median round trip took 33.0 ms where the delay was 30 ms'],
  [
    'one early',
    [...trips(20, 30, 30.2), ...trips(1, 30, 27)],
    'a round trip took 27.0 ms where the delay was 30 ms',
  ],
  [
    'one letter always late',
    [...trips(90, 5, 5.1), ...trips(10, 100, 110)],
    'the fastest of 10 round trips took 110.0 ms where the delay was 100 ms',
  ],
])('round trips: %s', (_, given, verdict) => expect(findWrongDelay(given, 1)).toBe(verdict));

test('a slow back end may be that many times later, but no earlier', () => {
  expect(findWrongDelay(trips(20, 30, 39), 5)).toBeUndefined();
  expect(findWrongDelay(trips(20, 30, 27), 5)).toMatch(/27.0 ms/);
});
