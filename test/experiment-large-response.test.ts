import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

/** Gives a function from a case and a variant to its one row. */
async function run(name, ...flags) {
  const out = join(dir, name);
  const result = await rootlab([
    'experiment',
    'large-response',
    '--resolver',
    'unbound-1.17*',
    '--out',
    out,
    ...flags,
  ]);
  expect(result.exitCode, result.stderr).toBe(0);
  const rows = readRows(out);
  return (id, variant, tcp = 'open') =>
    rows.find((row) => row.case === id && row.variant === variant && row.tcp === tcp);
}

describe('rootlab experiment large-response', () => {
  test("at today's EDNS size a large answer needs TCP, and the small control never does", async () => {
    const row = await run('own', '--case', 'glueless-clean,key-roll-clean');
    const overTcp = { resolved: true, ednsSizes: [1232], truncated: true, tcpFallback: 'answered' };
    expect(row('glueless-clean', 'large')).toMatchObject({ ...overTcp, responseSize: 1444 });
    expect(row('key-roll-clean')).toMatchObject({ ...overTcp, responseSize: 1425 });

    const blocked = { resolved: false, arrivedBy: null, truncated: true, tcpFallback: 'failed' };
    expect(row('glueless-clean', 'large', 'blocked')).toMatchObject(blocked);
    expect(row('key-roll-clean', undefined, 'blocked')).toMatchObject(blocked);
    for (const tcp of ['open', 'blocked']) {
      expect(row('glueless-clean', 'small', tcp)).toMatchObject({
        resolved: true,
        arrivedBy: 'udp',
        truncated: false,
      });
    }
  });

  test('a link of MTU 1280 passes full TCP segments only with its ICMP', async () => {
    // The root's NSD fills its segments. The padded zone's Knot DNS keeps them small, and needs no ICMP.
    const row = await run('icmp', '--case', 'key-roll-mtu1280,*-mtu1280-no-icmp', '--tcp', 'open');
    expect(row('key-roll-mtu1280')).toMatchObject({ resolved: true, arrivedBy: 'tcp' });
    expect(row('key-roll-mtu1280-no-icmp')).toMatchObject({ resolved: false, tcpFallback: 'failed' });
    expect(row('glueless-mtu1280-no-icmp', 'large')).toMatchObject({ resolved: true, arrivedBy: 'tcp' });
  });

  test('with an EDNS size of 4096 the answer comes in fragments, unless the path drops them', async () => {
    const flags = ['--edns-size', '4096', '--size', '2001', '--tcp', 'open'];
    const row = await run('fragments', '--case', 'glueless-clean,glueless-no-fragments', ...flags);
    expect(row('glueless-clean', 'large')).toMatchObject({
      ...{ resolved: true, arrivedBy: 'fragments', responseSize: 2001, ednsSizes: [4096], truncated: false },
    });
    expect(row('glueless-no-fragments', 'large')).toMatchObject({
      fragments: 'lost',
      arrivedBy: 'tcp',
      truncated: true,
    });
  });

  test.each([
    ['--size', '511'],
    ['--size', '1,444'],
    ['--edns-size', '4097'],
  ])('refuses %s %s', async (flag, value) => {
    const { exitCode, stderr } = await rootlab(['experiment', 'large-response', flag, value]);
    expect([exitCode, stderr]).toEqual([
      2,
      expect.stringContaining(`${flag} takes a whole number from 512 to 4096`),
    ]);
  });
});
