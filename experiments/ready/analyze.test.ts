import { expect, test } from 'vitest';
import { judgeChange } from './analyze.ts';

const reply = (code, cd, ad = false) => ({
  code,
  query: { type: 'DS', flags: { cd } },
  response: { flags: { ad } },
});
const VALID = [reply('NOERROR', false, true), reply('NOERROR', true)];
const BOGUS = [reply('SERVFAIL', false), reply('NOERROR', true)];
const DOWN = [reply('SERVFAIL', false), reply('SERVFAIL', true)];
const UNCHECKED = [reply('NOERROR', false), reply('NOERROR', true)];
const REFUSED = [reply('REFUSED', false), reply('REFUSED', true)];

const keys = (tc = false) => [
  { query: { name: '.', type: 'DNSKEY' }, response: { rcode: 0, flags: { tc } } },
];
const judge = (first, second, toRoot = keys()) =>
  judgeChange('revocation', [
    { name: 'first', asked: first, toRoot: keys() },
    { name: 'second', asked: second, toRoot },
  ]);

test.each([
  [VALID, VALID, 'pass', null, 'validated all 2 answers'],
  [VALID, BOGUS, 'fail', 'second', 'cannot validate'],
  [BOGUS, VALID, 'fail', 'first', 'and recovers later'],
  [VALID, UNCHECKED, 'fail', 'second', 'stops validating'],
  [VALID, DOWN, 'fail', 'second', 'answers SERVFAIL'],
  [UNCHECKED, UNCHECKED, 'observed', null, 'without validating'],
  [DOWN, DOWN, 'observed', null, 'does not work in the lab'],
  [REFUSED, REFUSED, 'observed', null, 'REFUSED'],
])('verdict %#', (first, second, result, from, reason) => {
  expect(judge(first, second)).toMatchObject({ result, from, reason: expect.stringContaining(reason) });
});

test('a resolver that never got the changed keys does not pass', () => {
  expect([[], keys(true)].map((toRoot) => judge(VALID, VALID, toRoot).result)).toEqual([
    'observed',
    'observed',
  ]);
});
