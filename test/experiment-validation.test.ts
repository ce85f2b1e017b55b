import { beforeAll, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const out = scratch();
const RESOLVERS = 'bind-9.18,unbound-1.17,pdns-recursor-4.8,knot-resolver-5.6';
let rows = [];

const has = (row, flag) => row.variant.split(' ').includes(flag);

/** Holds each of a case's rows, four resolvers by eight variants, against what `fields` gives for it. */
function expectEach(name, fields) {
  const own = rows.filter((row) => row.case === name);
  expect(new Set(own.map(({ resolver, variant }) => `${resolver} ${variant}`)).size).toBe(32);
  for (const row of own) expect(row, `${row.resolver} ${row.variant}`).toMatchObject(fields(row));
}

beforeAll(async () => {
  const args = ['--resolver', RESOLVERS, '--wait', '1', '--out', out];
  const { exitCode, stderr } = await rootlab(['experiment', 'validation', ...args]);
  expect(exitCode, stderr).toBe(0);
  rows = readRows(out);
});

test.each(['validating', 'behind-forwarder'])(
  '%s: a bogus name is refused unless the query has CD',
  (name) => {
    expectEach(name, (row) => ({
      validates: !has(row, 'CD'),
      bogusRcode: has(row, 'CD') ? 'NOERROR' : 'SERVFAIL',
      validSignatures: has(row, 'DO'),
      ...{ validRcode: 'NOERROR', unsignedRcode: 'NOERROR', unsignedAd: false, bogusAd: false },
      ...(has(row, 'CD')
        ? {}
        : {
            validAd: has(row, 'DO') || has(row, 'AD'),
            dsFetched: true,
            dnskeyFetched: true,
            looksValidating: true,
          }),
    }));
  },
);

test('control: with validation off the bogus name resolves, and no key is fetched', () => {
  expectEach('not-validating', () => ({
    validates: false,
    bogusRcode: 'NOERROR',
    validAd: false,
    dsFetched: false,
    dnskeyFetched: false,
    looksValidating: false,
  }));
});

test('behind a validating forwarder, a resolver that fetches no key looks like a validator to the server', () => {
  expectEach('behind-validator', (row) => ({
    dnskeyFetched: false,
    ...(has(row, 'CD') ? {} : { looksValidating: true }),
  }));
});

test('Unbound spends more queries on a bogus name than on a valid one', () => {
  const row = rows.find(
    (row) => row.case === 'validating' && row.variant === 'DO' && row.resolver.startsWith('unbound'),
  );
  expect(row.bogusQueries).toBeGreaterThan(row.validQueries);
});
