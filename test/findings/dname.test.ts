import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { parseCapture } from '../../analysis/capture/read.ts';
import { readRecords } from '../../analysis/capture/records.ts';
import { readRows, rootlab, scratch } from '../cli.ts';

const out = scratch();
const RESOLVERS = 'bind-9.18,unbound-1.17,pdns-recursor-4.8,knot-resolver-5.6';
let rows = [];

const rowsOf = (name) => rows.filter((row) => row.case === name);

const expectAll = (name, count, fields) =>
  expect(rowsOf(name)).toEqual(Array(count).fill(expect.objectContaining(fields)));

beforeAll(async () => {
  const common = ['experiment', 'dname', '--resolver', RESOLVERS, '--wait', '1', '--out', out];
  for (const more of [
    ['--server', 'k-nsd'],
    ['--case', 'dname-signed'],
  ]) {
    const { exitCode, stderr } = await rootlab([...common, ...more]);
    expect(exitCode, stderr).toBe(0);
  }
  rows = readRows(out);
});

test('names under a DNAME in the root resolve and validate, on BIND, NSD and Knot DNS roots', () => {
  expectAll('dname-signed', 12, {
    ...{
      rightAnswer: true,
      ad: true,
      adRight: true,
      dnamePassed: true,
      dnameSigned: true,
      dnameQuery: 'DNAME',
    },
    ...{ serverCnameTtl: 172800, repeatQueries: 0, rootQueries: 0, otherRootQueries: 0 },
  });
  expect(new Set(rows.map(({ server }) => server))).toEqual(new Set(['k-bind', 'k-nsd', 'k-knot']));
});

test('control: an unsigned target gives no AD, though the DNAME is signed', () => {
  expectAll('dname-unsigned', 4, { rightAnswer: true, ad: false, dnameSigned: true });
});

test('control: a delegation gives no DNAME and no CNAME', () => {
  const plain = {
    rightAnswer: true,
    dnamePassed: false,
    dnameQuery: 'no data',
    serverCnameTtl: null,
    firstCnameTtl: null,
  };
  expectAll('delegation-signed', 4, { ...plain, ad: true, adRight: true });
  expectAll('delegation-unsigned', 4, { ...plain, ad: false });
});

test('a sibling costs a query, and its CNAME comes from the cached DNAME: with TTL 0 in Unbound 1.17', () => {
  for (const row of rows.filter(({ dnamePassed }) => dnamePassed)) {
    expect(row.siblingQueries).toBeGreaterThan(0);
    expect(row.siblingCnameTtl).toBeLessThan(row.firstCnameTtl);
    expect(row.siblingCnameTtl === 0, row.resolver).toBe(row.resolver.startsWith('unbound'));
  }
});

test('the first look-up costs the root more under a DNAME, and BIND repeats each DNAME answer over TCP', () => {
  const first = (name) =>
    Object.fromEntries(
      rowsOf(name)
        .filter(({ server }) => server === 'k-nsd')
        .map((row) => [row.resolver.split('-')[0], [row.firstRootQueries, row.firstRootTcp]]),
    );
  expect(first('delegation-signed')).toEqual({ bind: [1, 0], unbound: [1, 0], pdns: [1, 0], knot: [1, 0] });
  expect(first('dname-signed')).toEqual({ bind: [6, 2], unbound: [4, 0], pdns: [2, 0], knot: [3, 0] });
});

test.each([
  ['dname-signed', false],
  ['dname-no-opt-out', true],
])('%s: whether a response holds the NSEC3 record of the unsigned child is %s', async (name, listed) => {
  const { stdout: hash } = await execa('ldns-nsec3-hash', ['-t', '0', 'plain.original.']);
  const { messages } = parseCapture(readFileSync(join(out, rowsOf(name)[0].capture)));
  const owners = messages
    .flatMap((message) => readRecords(message).authority)
    .filter(({ type }) => type === 'NSEC3')
    .map(({ name }) => name);
  expect(owners.length).toBeGreaterThan(0);
  expect(owners.includes(`${hash}original.`)).toBe(listed);
  for (const row of rowsOf(name)) expect(row).toMatchObject({ rightAnswer: true, adRight: true });
});
