import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseCapture } from '../../analysis/capture/read.ts';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();

test("each family's local root meets every rule or fails it, and saves what the control spends", async () => {
  const out = join(dir, 'rules');
  const resolvers = 'bind-9.18,unbound-1.17,pdns-recursor-4.4,pdns-recursor-4.8,knot-resolver-5.6';
  const run = async (code, ...flags) => {
    const { exitCode, stdout, stderr } = await rootlab([
      'experiment',
      'local-root',
      '--full',
      '--out',
      out,
      ...flags,
    ]);
    expect(exitCode, stderr).toBe(code);
    return stdout;
  };
  const stdout = await run(1, '--resolver', resolvers, '--case', '{control,sound,older,glue,unknown-type}');
  // The clock waits for resolvers that keep trying a dead host, so one resolver must do for this case.
  await run(0, '--resolver', 'bind-9.18', '--case', 'unavailable');
  const rows = readRows(out);
  const resultsOf = (id) => {
    const own = rows.filter(({ resolver, variant }) => resolver.startsWith(id) && variant);
    return Object.fromEntries(own.map((row) => [`${row.case}: ${row.variant}`, row.result]));
  };
  const tooLate = 'sound: takes a new serial: fail';
  const failing = (id) =>
    Object.entries(resultsOf(id))
      .flatMap(([rule, result]) => (result === 'pass' ? [] : `${rule}: ${result}`))
      .sort();
  expect(Object.values(resultsOf('pdns-recursor-4.4'))).toEqual(Array(5).fill('not supported'));
  expect(Object.values(resultsOf('unbound'))).toEqual(Array(5).fill('pass'));
  expect(failing('bind')).toEqual(['glue: refuses it: fail']);
  expect(failing('pdns-recursor-4.8')).toEqual([
    'older: refuses it: fail',
    'sound: stops asking: fail',
    tooLate,
  ]);
  expect(failing('knot-resolver')).toEqual(['glue: refuses it: fail', 'older: refuses it: fail', tooLate]);
  expect(rows.filter((row) => row.case === 'unavailable')).toMatchObject([
    { reason: 'it answered from the first copy after 6 days, and from the root servers after 8 days' },
  ]);

  const controls = rows.filter((row) => row.case === 'control');
  expect(controls).toHaveLength(5);
  for (const control of controls) {
    expect(control).toMatchObject({ reason: 'it answered from the root servers', copyBytes: 0 });
    expect(control.rootQueries).toBeGreaterThanOrEqual(20);
  }
  for (const { copyBytes } of rows.filter(({ feature }) => feature))
    expect(copyBytes).toBeGreaterThan(10_000);
  expect(stdout).toMatch(/^Queries and bytes saved$[\s\S]*^unbound-1\.17\S* +20 +0 +20 /m);
});

test('an ordinary auth-zone or mirror zone gives rows, with its transfer from a letter, in a shared lab too', async () => {
  const [study, out] = [join(dir, 'own.yaml'), join(dir, 'own')];
  const zone = [
    'name: "."',
    'primary: 193.0.14.129',
    'fallback-enabled: yes',
    'for-downstream: no',
    'zonefile: "root.zone"',
  ];
  const builds = {
    auth: { driver: 'unbound', suite: 'bookworm', config: ['auth-zone:', ...zone] },
    mirror: { driver: 'bind', suite: 'bookworm', config: 'zone "." { type mirror; };' },
  };
  writeFileSync(study, JSON.stringify({ resolvers: ['auth', 'mirror', 'unbound-1.17'], define: { builds } }));
  const flags = ['--scheme', '5.1', '--server', 'k-nsd', '--wait', '1', '--repeat', '2', '--out', out];
  const { exitCode, stderr } = await rootlab(['sweep', study, ...flags]);
  expect(exitCode, stderr).toBe(0);
  const rows = readRows(out);
  expect(rows).toMatchObject(Array(6).fill({ status: 'ok', resolved: [true, true] }));
  for (const { resolver, resolverAddresses, capture } of rows) {
    const { messages } = parseCapture(readFileSync(join(out, capture)));
    const got = messages.some(
      ({ type, answer, destination }) =>
        type === 'AXFR' && answer.records > 10 && resolverAddresses.includes(destination),
    );
    expect(got, resolver).toBe(resolver.includes('+'));
  }
});
