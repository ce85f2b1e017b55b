import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Host } from '../lab.ts';
import { cellVariables } from './cell-inputs.ts';
import { BASE_MACHINES, macsOf, placeHosts, safeName } from './machines.ts';

const host = (name, more = {}): Host => ({
  name,
  network: 'servers',
  addresses: [],
  mtu: 1500,
  builds: [],
  ...more,
});

test('hosts share a machine unless their boxes differ', () => {
  const hosts = [
    host('resolvers', { network: 'resolvers' }),
    host('helper'),
    host('root1'),
    host('root2', { mtu: 1480 }),
    host('root3', { box: 'generic/freebsd13' }),
  ];
  expect(Object.fromEntries(placeHosts(hosts))).toEqual({
    gateway: 'gateway-vm',
    resolvers: 'resolvers-vm',
    helper: 'servers-vm',
    root1: 'root-vm',
    root2: 'root-vm',
    root3: expect.stringMatching(/^root-generic-freebsd13-\w{6}-vm$/),
  });
});

test('any two texts get safe and different names', () => {
  expect(safeName('a/b')).not.toBe(safeName('a.b'));
  fc.assert(
    fc.property(fc.string({ maxLength: 120 }), (text) => {
      expect(safeName(text)).toMatch(/^[a-z0-9][a-z0-9-]{0,31}$/);
      expect(safeName(text)).not.toBe(safeName(`${text}.`));
    }),
    { seed: 5 },
  );
});

test('every interface has a local hardware address of its own', () => {
  const macs = BASE_MACHINES.flatMap((machine) => Object.values(macsOf(machine)));
  expect(new Set(macs).size).toBe(5);
  for (const mac of macs) expect(mac).toMatch(/^02(:[0-9a-f]{2}){5}$/);
});

test('a host keeps its own MTU and addresses on a shared machine', () => {
  const hosts = [host('root1'), host('root2', { mtu: 1480, addresses: ['172.21.1.3', 'fd00::21:1:3'] })];
  expect(cellVariables(hosts, 'files')['root-vm']).toMatchObject({
    cell_links: [
      { host: 'root1', mtu: 1500 },
      {
        host: 'root2',
        mtu: 1480,
        addresses: ['172.21.1.3/16', 'fd00::21:1:3/96'],
        routers: ['172.21.0.1', 'fd00::21:0:1'],
      },
    ],
  });
});

test('a clock is set on the machine of its host, and cannot differ within one', () => {
  const skewed = host('resolvers', { network: 'resolvers', clock: new Date('2000-01-01T00:00:00Z') });
  expect(cellVariables([skewed, host('helper')], 'files')).toMatchObject({
    'resolvers-vm': { cell_clock: 946_684_800 },
    'servers-vm': { cell_clock: undefined },
  });
  expect(() => cellVariables([skewed, host('client', { network: 'resolvers' })], 'files')).toThrow(
    'resolvers and client share resolvers-vm',
  );
});
