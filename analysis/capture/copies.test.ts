import { expect, test } from 'vitest';
import { buildCapture, query, response } from './build.fixture.ts';
import { dropCopies } from './copies.ts';
import { cookedCapture } from './formats.fixture.ts';

const [RESOLVER, A, B, INNER] = ['172.20.0.3', '198.41.0.4', '170.247.170.2', '172.21.0.7'];
const [ask, answer] = [query('.', 'NS'), response('.', 'NS')];
const routes = ({ messages }) => dropCopies(messages).map(({ source, destination }) => [source, destination]);
const out = { outgoing: true, hopLimit: 63 };

const exchange = (time, more = {}) => [
  { time, from: RESOLVER, to: A, dns: ask, device: 2, ...more },
  { time: time + 0.00002, from: RESOLVER, to: INNER, dns: ask, device: 3, ...out, ...more },
  { time: time + 0.0002, from: INNER, to: RESOLVER, dns: answer, device: 3, ...more },
  { time: time + 0.00022, from: A, to: RESOLVER, dns: answer, device: 2, ...out, ...more },
];
const RESOLVER_VIEW = [
  [RESOLVER, A],
  [A, RESOLVER],
];

test.each([1, 2])("cooked v%i: a DNAT gateway's capture becomes the resolver's view", (version) => {
  expect(routes(cookedCapture(exchange(0), version))).toEqual(RESOLVER_VIEW);
  expect(routes(cookedCapture(exchange(0, { tcp: true }), version))).toEqual(RESOLVER_VIEW);
});

test.each([1, 2])('cooked v%i: a retry with the same bytes and port survives', (version) => {
  const capture = cookedCapture([...exchange(0), ...exchange(0.05)], version);
  expect(routes(capture)).toEqual([...RESOLVER_VIEW, ...RESOLVER_VIEW]);
});

test.each([1, 2])('cooked v%i: the copies on a bridge and its port are one message', (version) => {
  const bridged = exchange(0).flatMap((sent) => [sent, { ...sent, time: sent.time + 0.000003, device: 9 }]);
  expect(routes(cookedCapture(bridged, version))).toEqual(RESOLVER_VIEW);
});

test('two tries that the gateway held back and sent together stay two', () => {
  const [first, forwarded] = exchange(0);
  const sent = [first, { ...first, time: 0.4 }, { ...forwarded, time: 0.6 }, { ...forwarded, time: 0.601 }];
  expect(routes(cookedCapture(sent, 2))).toEqual([RESOLVER_VIEW[0], RESOLVER_VIEW[0]]);
});

test('one interface that sees both sides is told by the hop limit', () => {
  expect(routes(buildCapture(exchange(0)))).toEqual(RESOLVER_VIEW);
});

test('the same query to two servers, and their equal answers, all survive', () => {
  const sent = [
    { time: 0, from: RESOLVER, to: A, dns: ask },
    { time: 0.00001, from: RESOLVER, to: B, dns: ask },
    { from: A, to: RESOLVER, dns: answer, hopLimit: 57 },
    { from: B, to: RESOLVER, dns: answer, hopLimit: 52 },
  ];
  expect(routes(buildCapture(sent))).toHaveLength(4);
  expect(routes(cookedCapture(sent, 2))).toHaveLength(4);
});

test('the same bytes on another interface seconds later are a new message', () => {
  const [first] = exchange(0);
  expect(routes(cookedCapture([first, { ...first, time: 1.5, device: 4 }], 2))).toHaveLength(2);
});
