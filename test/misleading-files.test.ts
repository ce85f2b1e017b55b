// These files could pass, or lose a row, through a fault of the lab. Each runs with one resolver.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

async function run(name) {
  const [file, out] = [join(PROJECT, `test/data/faults/${name}.yaml`), join(dir, name)];
  await rootlab(['experiment', file, '--resolver', 'unbound-1.17', '--out', out]);
  const rows = Object.fromEntries(readRows(out).map((row) => [row.variant, row]));
  return { rows, report: readFileSync(join(out, 'report.md'), 'utf8') };
}

test.concurrent('the addresses of retired letters are old', async () => {
  const { rows } = await run('retired-letters-not-old');
  expect(rows.x).toMatchObject({
    result: 'fail',
    oldAddressQueries: rows.x.rootQueries - (rows.x.byLetter.a ?? 0),
  });
});

test.concurrent('a fault on old addresses follows a later renumbering', async () => {
  const { rows } = await run('old-before-renumber');
  expect(rows.dark).toMatchObject({ result: 'fail', answered: 0 });
});

test.concurrent('a bogus zone whose only record is its NS record does not validate', async () => {
  const { rows } = await run('bogus-zone-validates');
  expect(rows.b1).toMatchObject({ result: 'pass', rcodes: { SERVFAIL: 1 } });
});

test.concurrent('the report says that the KSK signs all records when no ZSK does', async () => {
  expect((await run('zsk-stops-signing')).report).toContain('its KSK signs all of its records');
});

test.concurrent('a flood in one step costs the next step nothing', async () => {
  const { rows } = await run('limit-spills-into-next-step');
  expect([rows.flood.result, rows.after.result]).toEqual(['pass', 'pass']);
});
