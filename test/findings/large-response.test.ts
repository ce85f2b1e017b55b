import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const UNBOUND = 'unbound-1.17';

/** Gives a function from a case and a variant to its one row. */
async function run(name, ...flags) {
  const out = join(dir, name);
  const result = await rootlab([
    'experiment',
    'large-response',
    ...(flags.includes('--resolver') ? [] : ['--resolver', UNBOUND]),
    '--out',
    out,
    ...flags,
  ]);
  expect(result.exitCode, result.stderr).toBe(0);
  const rows = readRows(out);
  return (id, variant, tcp = 'open', resolver = UNBOUND) =>
    rows.find(
      (row) =>
        row.case === id && row.variant === variant && row.tcp === tcp && row.resolver.startsWith(resolver),
    );
}

describe.concurrent('rootlab experiment large-response', () => {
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

  describe('on a link of MTU 1280', () => {
    const cases = [
      'key-roll-mtu1280',
      '*-mtu1280-no-icmp',
      'segments-*-no-icmp-*',
      'edns4096-key-roll-mtu1280-no-icmp-ipv?',
      'edns4096-glueless-mtu1280-no-fragments-ipv?',
    ];
    let row = null;
    beforeAll(async () => {
      const resolvers = `${UNBOUND},bind-9.16,bind-9.18`;
      row = await run('narrow', '--resolver', resolvers, '--case', cases.join(), '--tcp', 'open');
    });

    test('full TCP segments pass only with its ICMP', () => {
      // The root's NSD fills its segments. The padded zone's Knot DNS keeps them small, and needs no ICMP.
      expect(row('key-roll-mtu1280')).toMatchObject({ resolved: true, arrivedBy: 'tcp' });
      expect(row('key-roll-mtu1280-no-icmp')).toMatchObject({ resolved: false, tcpFallback: 'failed' });
      expect(row('glueless-mtu1280-no-icmp', 'large')).toMatchObject({ resolved: true, arrivedBy: 'tcp' });
    });

    test.each([
      ['bind-9.18', [4, 6]],
      ['bind-9.16', [null, 6]],
      [UNBOUND, [null, null]],
    ])('without ICMP, TCP brings %s the keys over IPv4 and IPv6 as %j', (resolver, families) => {
      const over = (ip) => row(`segments-key-roll-mtu1280-no-icmp-ipv${ip}`, undefined, 'open', resolver);
      expect([over(4).askedOver, over(6).askedOver]).toEqual([[4], [6]]);
      expect([over(4).arrivedOver, over(6).arrivedOver]).toEqual(families);
    });

    test('without ICMP, a datagram of 1,425 bytes arrives in fragments over IPv4, and not at all over IPv6', () => {
      expect(row('edns4096-key-roll-mtu1280-no-icmp-ipv4')).toMatchObject({
        ...{ resolved: true, arrivedBy: 'fragments', arrivedOver: 4, ednsSizes: [4096] },
      });
      expect(row('edns4096-key-roll-mtu1280-no-icmp-ipv6')).toMatchObject({
        resolved: false,
        askedOver: [6],
      });
    });

    test.each([4, 6])(
      'dropped fragments cost BIND 9.18 the large answer over IPv%i, but not the small one',
      (ip) => {
        const of = (variant) =>
          row(`edns4096-glueless-mtu1280-no-fragments-ipv${ip}`, variant, 'open', 'bind-9.18');
        expect(of('large')).toMatchObject({ resolved: false, fragments: 'lost', askedOver: [ip] });
        expect(of('small')).toMatchObject({ resolved: true, arrivedOver: ip });
      },
    );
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
});
