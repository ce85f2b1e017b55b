import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { rootlab, scratch } from './cli.ts';

const out = scratch();

function read(scheme, pattern) {
  const path = readdirSync(join(out, scheme), { recursive: true }).find((name) => pattern.test(name));
  return parse(readFileSync(join(out, scheme, path), 'utf8'));
}

test('real transfers to BIND, NSD and Knot DNS give zone-size and load-time', async () => {
  const { exitCode, stdout, stderr } = await rootlab([
    'rssac002',
    '--measure',
    '--scheme',
    '5.1,5.3',
    '--out',
    out,
  ]);
  expect(exitCode, stderr).toBe(0);
  for (const family of ['bind', 'nsd', 'knot'])
    expect(stdout).toMatch(new RegExp(`^5\\.3: .* ${family}-[\\d.]+ [\\d.]+ s`, 'm'));

  const [[serial, signed]] = Object.entries(read('5.3', /rzm-\d{8}-zone-size.yaml/).size);
  const [unsigned] = Object.values(read('5.1', /rzm-\d{8}-zone-size.yaml/).size);
  // Under 5.3 the root signs 26 address sets, with 256 bytes each, that under 5.1 are glue.
  expect(signed - unsigned).toBeGreaterThan(26 * 256);
  expect(read('5.3', /k-root-\d{8}-load-time.yaml/).time[serial]).toBeGreaterThan(0);
});
