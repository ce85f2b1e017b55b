import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { buildZones } from './build.ts';
import { parseLdnsOutput } from './records.ts';
import { defineScheme, SCHEMES } from './scheme.ts';
import { ROOT, scratch } from './scratch.fixture.ts';
import { loadRootSource } from './source.ts';

const { dir: cacheDir, save } = scratch();
const compact = await loadRootSource(undefined);
const DAY = 86400_000;

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

/** With two letters, which spares most of the keys. */
async function build(definition, options = {}) {
  const scheme = defineScheme('own', { letters: ['a', 'b'], ...definition }, SCHEMES);
  const set = await buildZones({
    scheme,
    addresses: 'alternative',
    source: compact,
    validity: 'current',
    cacheDir,
    ...options,
  });
  const zone = (origin) => set.zones.find((one) => one.origin === origin);
  const find = (origin, name, type) =>
    parseLdnsOutput(zone(origin).text)
      .filter((record) => record.name === name && record.type === type)
      .map(({ ttl, data }) => `${ttl} ${data}`);
  return { ...set, zone, find };
}

/** What ldns finds wrong with a zone, given the DS records that its parent has for it. */
async function faults({ zone, find, trustAnchor }, origin, parent = '.') {
  const ds =
    origin === '.' ? trustAnchor.ds : `${origin} DS ${find(parent, origin, 'DS')[0].replace(/^\d+ /, '')}`;
  const { stderr, failed } = await execa(
    'ldns-verify-zone',
    ['-k', save(`${ds}\n`), save(zone(origin).text)],
    { reject: false },
  );
  return failed ? `Failed:\n${stderr}` : '';
}

function validity({ find }) {
  const [, , , , , ...dates] = find('.', '.', 'RRSIG')[0].split(' ');
  const [until, from] = dates
    .slice(0, 2)
    .map((date) => Date.parse(date.replace(/(....)(..)(..).*/, '$1-$2-$3')));
  return { from: (from - Date.now()) / DAY, until: (until - Date.now()) / DAY };
}

test('5.1 and 5.2 differ in the signing of root-servers.net., and share their keys', async () => {
  const [plain, signed] = await Promise.all([build({ base: '5.1' }), build({ base: '5.2' })]);
  expect(plain.zone('root-servers.net.').text).not.toMatch(/RRSIG|DNSKEY/);
  expect(plain.find('net.', 'root-servers.net.', 'DS')).toEqual([]);
  expect(plain.zone('.').text).toBe(signed.zone('.').text);
  for (const [origin, parent] of [
    ['.'],
    ['net.'],
    ['example.'],
    ['example2.'],
    ['root-servers.net.', 'net.'],
  ])
    expect(await faults(signed, origin, parent)).toBe('');
});

test('TTLs, addresses and key sizes are those of the study', async () => {
  const { find, hints } = await build({ base: '5.4' });
  expect(find('.', '.', 'NS')[0]).toBe('518400 a.root-servers.');
  expect(find('.', 'root-servers.', 'NS')[0]).toBe('172800 a.root-servers.');
  expect(find('.', 'root-servers.', 'DS')[0]).toMatch(/^86400 \d+ 8 2 /);
  expect(find('.', 'b.root-servers.', 'AAAA')).toEqual(['518400 2a04:b907::102']);
  expect(find('.', 'ns.example.', 'A')).toEqual(['172800 185.49.142.30']);
  expect(find('root-servers.', 'b.root-servers.', 'A')).toEqual(['3600000 185.49.142.102']);
  expect(find('example2.', 'example2.', 'SOA')[0]).toMatch(/^900 ns.example. /);
  expect(hints).toContain('a.root-servers.\t3600000\tIN\tA\t198.41.0.4\n');
  const bits = (origin) =>
    find(origin, origin, 'DNSKEY').map((key) => (Buffer.from(key.split(' ')[4], 'base64').length - 4) * 8);
  expect(['.', 'root-servers.', 'example.'].map(bits)).toEqual([
    [2048, 2048],
    [2048, 2048],
    [1280, 2048],
  ]);
});

test('with real addresses, no zone has an alternative one', async () => {
  const { zones, find } = await build({ base: '5.2' }, { addresses: 'real' });
  expect(zones.map(({ text }) => text).join()).not.toMatch(/142\.10\d|b907::10\d/);
  expect(find('net.', 'a.root-servers.net.', 'A')).toEqual(['172800 198.41.0.4']);
});

test('under 5.5 each letter has a zone to itself', async () => {
  const { zones, find } = await build({ base: '5.5', algorithm: 'ECDSAP256SHA256' });
  expect(Object.fromEntries(zones.map(({ fileName, servedBy }) => [fileName, servedBy]))).toEqual({
    'root.zone': ['a', 'b'],
    'a.zone': ['a'],
    'b.zone': ['b'],
    'example.zone': 'helper',
    'example2.zone': 'helper',
  });
  expect(find('.', 'b.', 'NS')).toEqual(['172800 root.b.']);
});

test("a zone named root. does not take the root's file", async () => {
  const { zones } = await build({ names: '{letter}.root.', zone: 'root.', signed: false });
  expect(zones.slice(0, 2).map(({ fileName }) => fileName)).toEqual(['root.zone', 'root_.zone']);
});

describe('from a real root zone', async () => {
  const source = await loadRootSource(save(ROOT.join('\n')));

  test('the lab takes over net., and other delegations keep their glue and DS', async () => {
    const { find } = await build({ base: '5.1' }, { source });
    expect(find('.', '.', 'SOA')[0]).toContain(' 2023041902 ');
    expect(find('.', 'net.', 'NS')).toEqual(['172800 a.some-servers.net.']);
    expect(find('.', 'net.', 'DS')).toHaveLength(1);
    expect(find('.', 'a.some-servers.net.', 'A')).toEqual(['172800 185.49.142.30']);
    expect(find('.', 'b.root-servers.net.', 'A')).toEqual(['518400 185.49.142.102']);
    expect(find('.', 'a.gtld-servers.net.', 'A')).toHaveLength(1);
    expect(find('.', 'only.gtld-servers.net.', 'AAAA')).toEqual([]);
    expect(find('.', 'com.', 'DS')).toHaveLength(1);
  });

  test('the old root server names go, unless a delegation needs them', async () => {
    const set = await build({ base: '5.3' }, { source });
    expect(set.find('.', '.', 'NS')).toEqual(['518400 a.root-servers.', '518400 b.root-servers.']);
    expect(set.find('.', 'a.root-servers.net.', 'A')).toEqual([]);
    expect(set.find('.', 'b.root-servers.net.', 'A')).toEqual(['518400 199.9.14.201']);
    expect(await faults(set, '.')).toBe('');
  });
});

describe('the cache', () => {
  test('serves a second call with no process, where a new zone needs ldns', async () => {
    const first = await build({ base: '5.3' });
    vi.stubEnv('PATH', cacheDir);
    expect((await build({ base: '5.3' })).zones).toEqual(first.zones);
    await expect(build({ base: '5.3', ttl: 7 })).rejects.toThrow(/ldns-signzone is missing.*ldnsutils/);
  });

  test('gives future signatures for a skewed clock, with the same keys', async () => {
    const [now, future] = [
      await build({ base: '5.3' }),
      await build({ base: '5.3' }, { validity: 'future' }),
    ];
    expect(validity(future).from).toBeGreaterThan(4 * 365);
    expect(future.trustAnchor).toEqual(now.trustAnchor);
  });

  test('signs again long before signatures expire, and drops the old ones', async () => {
    const { trustAnchor } = await build({ base: '5.3' });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 400 * DAY });
    const later = await build({ base: '5.3' });
    expect(validity(later).from).toBeLessThan(-29);
    expect(validity(later).from).toBeGreaterThan(-61);
    expect(validity(later).until).toBeGreaterThan(690);
    expect(later.trustAnchor).toEqual(trustAnchor);
    expect(readdirSync(join(cacheDir, 'signed'))).toHaveLength(1);
  });
});

describe('changes', () => {
  const change = (changes) => build({ base: '5.3' }, { changes });
  const zone = (origin, more) => ({
    origin,
    algorithm: 'ED25519',
    records: [{ name: `*.${origin}`, type: 'A', data: '192.0.2.1' }],
    ...more,
  });

  test('add, replace and remove root records, and set the serial', async () => {
    const set = await change({
      records: [
        { name: 'alias.', type: 'DNAME', data: 'example.' },
        { name: 'NS.example.', type: 'A', data: '192.0.2.9', ttl: 5 },
      ],
      edits: [{ remove: [{ name: 'example2.' }], add: [] }],
      serial: 77,
    });
    expect(set.find('.', '.', 'SOA')).toEqual([
      '86400 a.root-servers. hostmaster.example. 77 1800 900 604800 86400',
    ]);
    expect(set.find('.', 'alias.', 'DNAME')).toEqual(['172800 example.']);
    expect(set.find('.', 'ns.example.', 'A')).toEqual(['5 192.0.2.9']);
    expect(set.zone('.').text).not.toContain('example2.');
    expect(await faults(set, '.')).toBe('');
  });

  test('add zones that are sound, unsigned or broken as asked', async () => {
    const set = await change({
      zones: [
        zone('hashed.example.', { signing: 'nsec3-opt-out' }),
        zone('plain.', { signing: 'unsigned' }),
        zone('island.', { ds: false }),
        zone('bogus.', { signing: 'bogus' }),
        { origin: 'bare.', signing: 'bogus' },
        zone('wrong.', { ds: 'wrong' }),
      ],
    });
    expect(await faults(set, 'hashed.example.', 'example.')).toBe('');
    expect(set.zone('hashed.example.').text).toMatch(/\tNSEC3\t1 1 0 - /);
    expect(set.zone('.').text).not.toMatch(/hashed|(plain|island)\.\t\d+\tIN\tDS/);
    expect(set.zone('plain.').text).not.toContain('RRSIG');
    const spoilt = async (origin) => (await faults(set, origin)).match(/(?<=^Error.*Bogus.*\t)[A-Z]+/gm);
    expect(await spoilt('bogus.')).toEqual(['A']);
    expect((await spoilt('bare.')).sort()).toEqual(['NS', 'NSEC', 'SOA']);
    expect(await faults(set, 'wrong.')).toMatch(/Error/);
  });

  test('serve a zone from another host, with glue or without', async () => {
    const servedBy = { host: 'far', addresses: ['192.0.2.7'] };
    const afterSigning = [{ name: 'late.glued.', type: 'TXT', data: '"pad"' }];
    const set = await change({
      zones: [
        zone('glued.', { servedBy, afterSigning }),
        zone('bare.', { servedBy, nameServers: ['x.glued.'] }),
      ],
    });
    expect(set.zone('bare.').servedBy).toEqual(servedBy);
    expect(set.find('.', 'ns.glued.', 'A')).toEqual(['172800 192.0.2.7']);
    expect(set.find('.', 'bare.', 'NS')).toEqual(['172800 x.glued.']);
    expect(set.find('.', 'x.glued.', 'A')).toEqual([]);
    expect(set.zone('glued.').text.match(/^late.*/gm)).toEqual(['late.glued.\t86400\tIN\tTXT\t"pad"']);
  });

  test('publish more root keys, and keep the trust anchor', async () => {
    const set = await change({
      rootKeys: [
        { role: 'ksk', signs: true },
        { role: 'zsk', signs: true },
        { role: 'ksk', signs: true },
        { role: 'zsk', bits: 1024 },
      ],
    });
    const signatures = (type) =>
      set.find('.', '.', 'RRSIG').filter((data) => data.includes(` ${type} `)).length;
    expect(set.find('.', '.', 'DNSKEY')).toHaveLength(4);
    expect([signatures('DNSKEY'), signatures('NS')]).toEqual([2, 1]);
    expect(set.trustAnchor).toEqual((await change({})).trustAnchor);
    expect(await faults(set, '.')).toBe('');
  });
});
