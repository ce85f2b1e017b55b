import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT_KSKS, recordsOfKsk } from '../../zones/root-ksks.ts';
import { PROJECT, readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();

async function ready(name, ...args) {
  const out = join(dir, name);
  const { exitCode } = await rootlab(['ready', ...args, '--out', out]);
  const rows = readRows(out);
  const casesThat = (result) => rows.filter((row) => row.result === result).map((row) => row.case);
  return { exitCode, rows, passed: casesThat('pass').sort(), failed: casesThat('fail').sort() };
}

test.concurrent('a static pair is ready for the revocation, and needs a new key for ECDSA', async () => {
  const path = join(dir, 'unbound.conf');
  const anchors = ROOT_KSKS.slice(1).map((ksk) => `  trust-anchor: "${recordsOfKsk(ksk).ds}"\n`);
  writeFileSync(path, `server:\n  interface: 0.0.0.0\n${anchors.join('')}`);
  expect(
    await ready('pair', path, '--resolver', 'unbound-1.17', '--case', 'revocation,algorithm'),
  ).toMatchObject({
    exitCode: 0,
    passed: ['algorithm-advice', 'revocation', 'today'],
    failed: ['algorithm'],
  });
});

test.concurrent('PowerDNS follows a renumbering only without its hints file', async () => {
  const args = ['/etc/powerdns/recursor.yml', '--sysroot', join(PROJECT, 'test/data/configs/pdns')];
  expect(
    await ready('hints', ...args, '--resolver', 'pdns-recursor-5.2', '--case', 'renumbering', '--all'),
  ).toMatchObject({
    exitCode: 1,
    passed: ['renumbering-advice', 'today'],
    failed: ['renumbering'],
  });
});

test.concurrent('Knot Resolver with its default keys is ready for the revocation, and fails under 5.4', async () => {
  writeFileSync(join(dir, 'kresd.conf'), "net.listen('127.0.0.1', 53)\r\n");
  const args = [
    '/kresd.conf',
    '--sysroot',
    dir,
    '--resolver',
    'knot-resolver-5.7',
    '--case',
    'revocation,renaming',
  ];
  const { rows, exitCode } = await ready('knot', ...args);
  const others = rows
    .filter(({ result }) => result !== 'pass')
    .map((row) => `${row.case} ${row.scheme} ${row.result}`);
  expect([exitCode, others]).toEqual([0, ['renaming 5.4 fail']]);
});
