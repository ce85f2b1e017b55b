import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { parseCapture } from '../analysis/capture/read.ts';
import { readRecords } from '../analysis/capture/records.ts';
import { readRows, rootlab, scratch } from './cli.ts';

const out = scratch();
const RESOLVERS = 'bind-9.18,unbound-1.17,pdns-recursor-4.8,knot-resolver-5.6';
let rows = [];

const expectAll = (name, count, fields) =>
  expect(rows.filter((row) => row.case === name)).toEqual(Array(count).fill(expect.objectContaining(fields)));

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
    ...{ serverCnameTtl: 172800, repeatQueries: 0, rootQueries: 0 },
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

test('the unsigned child is opted out: the NSEC3 record of its name is in no response', () => {
  const cell = readdirSync(join(out, 'cells')).find((name) => name.startsWith('dname-signed'));
  const { messages } = parseCapture(readFileSync(join(out, 'cells', cell, 'capture.pcap')));
  const owners = messages
    .flatMap((message) => readRecords(message).authority)
    .filter(({ type }) => type === 'NSEC3')
    .map(({ name }) => name);
  expect(owners.length).toBeGreaterThan(0);
  // ldns-nsec3-hash -t 0 plain.original.
  expect(owners).not.toContain('96jtr3v8nlqihg7m5165mg0nkdscsb7e.original.');
});
