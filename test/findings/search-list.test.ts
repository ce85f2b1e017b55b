import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const out = join(scratch(), 'out');
const STUBS = ['glibc', 'dnsmasq', 'systemd-resolved'];

beforeAll(async () => {
  const run = await rootlab(['experiment', 'search-list', '--scheme', '5.1,5.3.1', '--out', out]);
  expect(run.exitCode, run.stderr).toBe(0);
});

/** One field of each stub's row, in the order of STUBS. */
const column = (name, scheme, field) =>
  STUBS.map(
    (stub) =>
      readRows(out).find(
        (row) => row.case === name && row.scheme === scheme && row.resolver.startsWith(stub),
      )[field],
  );

it('a search list captures a single-label root server name', () => {
  expect(column('search', '5.3.1', 'bare')).toEqual(['captured', 'captured', 'captured']);
});

it('control: with no search list the same lookup is not captured', () => {
  expect(column('no-search', '5.3.1', 'bare')).toEqual(['root', 'root', 'nothing']);
});

it('a longer name is captured only with a high ndots, which systemd-resolved ignores', () => {
  expect(column('search', '5.1', 'bare')).toEqual(['root', 'root', 'root']);
  expect(column('search-ndots5', '5.1', 'bare')).toEqual(['captured', 'captured', 'root']);
});

it('a final dot keeps a name from the search list', () => {
  expect(column('search-ndots5', '5.1', 'dotted')).toEqual(['root', 'root', 'root']);
  expect(column('search', '5.3.1', 'dotted')).not.toContain('captured');
});

it('dnsmasq itself has no search list', () => {
  expect(column('search', '5.3.1', 'direct').slice(0, 2)).toEqual([null, 'root']);
});

it('validation still works in the two stubs that have it', () => {
  expect(column('search', '5.3.1', 'validates')).toEqual([false, true, true]);
});
