import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();

/** Gives a case's rows, and the release, case and step of each that failed. */
async function run(name, resolvers) {
  const out = join(dir, name);
  const { exitCode, stderr } = await rootlab(['experiment', name, '--resolver', resolvers, '--out', out]);
  const rows = readRows(out);
  expect(rows.flatMap(({ error }) => error ?? [])).toEqual([]);
  const failed = rows
    .filter(({ result }) => result === 'fail')
    .map((row) => `${row.resolver.replace(/\.\d+$/, '')}: ${row.case ?? row.variant}`);
  expect(exitCode, stderr).toBe(failed.length > 0 ? 1 : 0);
  return { rows, failed: failed.sort() };
}

const CASES = {
  async 'clock-at-boot'(name) {
    expect((await run(name, 'unbound-1.26,pdns-recursor-5.2')).failed).toEqual([]);
  },
  async 'damaged-anchor'(name) {
    const { rows } = await run(name, 'bind-9.20,unbound-1.26');
    const failed = rows
      .filter((row) => row.result === 'fail' && row.case !== 'garbled')
      .map(
        (row) =>
          `${row.resolver.split('-')[0]} ${row.case}: ${row.reason.includes('refused') ? 'refused' : row.variant}`,
      );
    expect(new Set(failed)).toEqual(
      new Set(['bind empty: after a rollover', 'unbound empty: refused', 'unbound missing: refused']),
    );
  },
  async 'frozen-letter'(name) {
    expect((await run(name, 'knot-resolver-5.7,unbound-1.26')).failed).toEqual(['knot-resolver-5.7: frozen']);
  },
  async intercepted(name) {
    const { failed } = await run(name, 'pdns-recursor-4.4,unbound-1.26');
    expect(failed).toEqual(Array(2).fill('pdns-recursor-4.4: with-signatures'));
  },
  async 'ipv6-only'(name) {
    const { failed } = await run(name, 'pdns-recursor,bind-9.18,unbound-1.17');
    expect(failed).toEqual(['4.4', '4.8', '5.2'].map((release) => `pdns-recursor-${release}: stock`));
  },
  async 'keeps-hints'(name) {
    const { failed } = await run(name, 'pdns-recursor-4.4,pdns-recursor-4.8');
    expect(failed).toEqual(['pdns-recursor-4.4: after priming', 'pdns-recursor-4.4: old addresses dark']);
  },
  async 'keeps-hints-file'(name) {
    expect((await run(name, 'pdns-recursor-5.2')).failed).toEqual(['pdns-recursor-5.2: hints-file']);
  },
  async 'last-hint-address'(name) {
    const { failed } = await run(name, 'pdns-recursor');
    expect(failed).toEqual(['pdns-recursor-4.4: last-down', 'pdns-recursor-4.8: last-down']);
  },
  async 'letters-after-outage'(name) {
    const { rows } = await run(name, 'short-timeout');
    const failed = rows.filter(({ result }) => result === 'fail').map((row) => `${row.case}: ${row.variant}`);
    expect(failed).toEqual(['outage: 20 minutes later', 'outage: 5 days later']);
  },
  async 'light-load'(name) {
    const { rows } = await run(name, 'bind-9.18,pdns-recursor-4.8,knot-resolver-5.7');
    const favourites = rows
      .filter(({ variant }) => variant === 'settled')
      .filter(({ byLetter, rootQueries }) => Math.max(...Object.values(byLetter)) > rootQueries / 2);
    expect([rows.length, ...favourites.map(({ resolver }) => resolver.split('-')[0])]).toEqual([6, 'knot']);
  },
  async 'lost-segments'(name) {
    const { failed } = await run(name, 'knot-resolver-5.7,unbound-1.17');
    expect(failed).toEqual(['knot-resolver-5.7: lost']);
  },
  async 'no-root-at-start'(name) {
    const { rows, failed } = await run(name, 'pdns-recursor');
    const atStart = rows.filter(({ variant }) => variant === 'at start-up');
    expect(atStart.map((row) => `${row.case} ${row.answered}`)).toEqual(
      Array(3).fill(['control 1', 'outage 0']).flat(),
    );
    expect(failed).toEqual([]);
  },
  async 'partial-glue'(name) {
    const { failed } = await run(name, 'bind-9.20');
    expect(failed).toEqual(['bind-9.20: ipv4-only', 'bind-9.20: knot-dns', 'bind-9.20: one-name']);
  },
  async 'private-tld'(name) {
    const { failed } = await run(name, 'unbound-bookworm,unbound-trixie,pdns-trixie');
    expect(failed).toEqual([expect.stringMatching(/^unbound-1\.17.*: denied/)]);
  },
  async 'referral-without-glue'(name) {
    expect((await run(name, 'knot-resolver-5.7')).failed).toEqual(['knot-resolver-5.7: no-glue']);
  },
  async 'root-answers-ds'(name) {
    const { failed } = await run(name, 'pdns-recursor-5.2,bind-9.20');
    expect(failed).toEqual(['pdns-recursor-5.2: nodata']);
  },
  async 'stale-anchor'(name) {
    const { rows, failed } = await run(name, 'bind-9.18,unbound-1.17,pdns-recursor-4.8,knot-resolver-5.6');
    expect([failed, rows.length]).toEqual([[], 8]);
    const asksAgain = rows
      .filter(({ dnskeyQueries }) => dnskeyQueries > 4)
      .map((row) => `${row.resolver.split('-')[0]} ${row.case}`);
    expect(asksAgain).toEqual(['bind stale', 'knot stale', 'unbound stale']);
  },
  async 'stale-anchor-load'(name) {
    expect((await run(name, 'bind-9.18,bind-9.20')).failed).toEqual(['bind-9.20: twenty at once']);
  },
  async 'stale-keys'(name) {
    const { failed } = await run(name, 'pdns-recursor-5.2,unbound-1.17');
    expect(failed).toEqual(['pdns-recursor-5.2: the next 55 minutes']);
  },
  async 'stranger-at-old-address'(name) {
    const { failed } = await run(name, 'bind-9.20,unbound-1.26');
    expect(failed).toEqual(['bind-9.20: forged-addresses', 'unbound-1.26: forged-ns']);
  },
  async 'tld-bad-signatures'(name) {
    expect((await run(name, 'pdns-recursor-5.2,unbound-1.26')).failed).toEqual(['pdns-recursor-5.2: bogus']);
  },
};

test.concurrent.each(Object.keys(CASES))('the case %s comes out as the manual says', (name) =>
  CASES[name](name),
);

test('every case of the library is listed, and has a test', async () => {
  const listed = JSON.parse((await rootlab(['list', 'experiments', '--json'])).stdout);
  expect(
    listed
      .filter(({ file }) => file?.includes('/cases/'))
      .map(({ id }) => id)
      .sort(),
  ).toEqual(Object.keys(CASES).sort());
});
