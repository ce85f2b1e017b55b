import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const out = scratch();
const RESOLVERS = 'bind-9.18,unbound-1.17,pdns-recursor-4.4,pdns-recursor-4.8,knot-resolver-5.6';
let rows = [];

const has = (row, flag) => row.variant.split(' ').includes(flag);

/** Stock PowerDNS 4.4 validates nothing, and 4.8 only for a client that asks for it. */
function checks(row) {
  if (has(row, 'CD')) return false;
  if (row.config === 'study' || !row.resolver.startsWith('pdns')) return true;
  return !row.resolver.includes('-4.4.') && row.variant !== 'no flags';
}

/** Holds each of a case's rows, two configs by five resolvers by eight variants, against what `fields` gives for it. */
function expectEach(name, fields) {
  const own = rows.filter((row) => row.case === name);
  expect(new Set(own.map(({ config, resolver, variant }) => `${config} ${resolver} ${variant}`)).size).toBe(
    80,
  );
  for (const row of own)
    expect(row, `${row.config} ${row.resolver} ${row.variant}`).toMatchObject(fields(row));
}

beforeAll(async () => {
  const args = ['--resolver', RESOLVERS, '--wait', '1', '--out', out];
  const { exitCode, stderr } = await rootlab(['experiment', 'validation', ...args]);
  expect(exitCode, stderr).toBe(0);
  rows = readRows(out);
});

test.each(['validating', 'behind-forwarder'])(
  '%s: a bogus name is refused unless the query has CD, or stock PowerDNS does not check it',
  (name) => {
    expectEach(name, (row) => ({
      validates: checks(row),
      bogusRcode: checks(row) ? 'SERVFAIL' : 'NOERROR',
      validSignatures: has(row, 'DO'),
      ...{ validRcode: 'NOERROR', unsignedRcode: 'NOERROR', unsignedAd: false, bogusAd: false },
      ...(!checks(row)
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

test('the forwarder has the same config, whatever that of the resolver', () => {
  const configs = ['study', 'stock'].map((config) => {
    const { capture } = rows.find((row) => row.case === 'behind-validator' && row.config === config);
    return readFileSync(join(out, dirname(capture), 'configs/forwarder-1/unbound.conf'), 'utf8');
  });
  expect(configs[1]).toBe(configs[0]);
});

test('Unbound spends more queries on a bogus name than on a valid one', () => {
  const row = rows.find(
    (row) =>
      row.case === 'validating' &&
      row.config === 'study' &&
      row.variant === 'DO' &&
      row.resolver.startsWith('unbound'),
  );
  expect(row.bogusQueries).toBeGreaterThan(row.validQueries);
});
