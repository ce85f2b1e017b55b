import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import dnsPacket from 'dns-packet';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { buildZones } from '../../../zones/build.ts';
import { ldns } from '../../../zones/ldns.ts';
import { SCHEMES } from '../../../zones/scheme.ts';
import { ALGORITHMS } from '../../../zones/scheme-schema.ts';
import { loadRootSource } from '../../../zones/source.ts';
import { answer } from './answer.ts';
import { RootData } from './root-data.ts';
import { typeCovered } from './validate.ts';

const cacheDir = mkdtempSync(join(tmpdir(), 'rootlab-root-data-'));
afterAll(() => rmSync(cacheDir, { recursive: true, force: true }));
afterEach(() => vi.useRealTimers());

/** A root zone that ldns signed, as dns-packet reads it off the wire. */
/** The compact root's SOA has this expiry time, in seconds. */
const EXPIRE = 604_800;

async function rootZone({ algorithm = 'ED25519', validity = 'current', ...changes } = {}) {
  const scheme = { ...SCHEMES.find(({ zone }) => zone === '.'), algorithm, kskBits: 1024, zskBits: 1024 };
  const zones = ['example.', 'example2.', 'plain.'].map((origin) => ({
    origin,
    algorithm: 'ED25519',
    signing: origin === 'plain.' ? 'unsigned' : 'nsec',
  }));
  const set = await buildZones({
    ...{ scheme, validity, cacheDir, addresses: 'real', source: await loadRootSource() },
    changes: { zones, ...changes },
  });
  const generic = await ldns('read-zone', ['-U', 'NULL'], { input: Buffer.from(set.zones[0].text) });
  return generic
    .split('\n')
    .filter((line) => /^[^;]/.test(line))
    .map((line) => {
      const [name, ttl, , type, , length, ...hex] = line.replace(/;.*/, '').trim().split(/\s+/);
      const fields = Buffer.alloc(10);
      fields.writeUInt32BE(Number(type.slice(4)) * 0x10000 + 1);
      fields.writeUInt32BE(Number(ttl), 4);
      fields.writeUInt16BE(Number(length), 8);
      return dnsPacket.answer.decode(
        Buffer.concat([dnsPacket.name.encode(name), fields, Buffer.from(hex.join(''), 'hex')]),
      );
    });
}

const kskOf = (zone) => zone.find(({ type, data }) => type === 'DNSKEY' && data.flags === 257).data;

/** A cache before a root that answers from `zone`. `bend` may change the root's response. */
function cacheOf(zone, { anchor = kskOf(zone), bend = (response) => response } = {}) {
  const data = new RootData(anchor);
  data.analyze(zone);
  const askRoot = vi.fn(async (wire) => {
    const { id, questions, additionals } = dnsPacket.decode(wire);
    const tld = questions[0].name.toLowerCase().split('.').at(-1);
    const has = (...types) =>
      zone.filter((record) => record.name === tld && types.includes(typeCovered(record)));
    const proof = has('DS').length > 0 ? has('DS') : has('NSEC');
    const authorities = [...has('NS'), ...(additionals[0]?.flag_do ? proof : [])];
    return dnsPacket.encode(bend({ type: 'response', id, questions, authorities }));
  });
  async function ask(name, { type = 'A', dnssec = true, passedOn = [] } = {}) {
    const additionals = dnssec
      ? [{ type: 'OPT', name: '.', udpPayloadSize: 1232, flags: dnsPacket.DNSSEC_OK }]
      : [];
    const query = dnsPacket.encode({ type: 'query', id: 7, questions: [{ name, type }], additionals });
    askRoot.mockClear();
    const response = dnsPacket.decode(await answer(query, data, { udp: true, askRoot, passedOn }));
    return { response, asked: askRoot.mock.calls.length };
  }
  const keeps = async (name, options) => (await ask(name, options)) && (await ask(name, options)).asked === 0;
  return { data, ask, keeps };
}

const zone = await rootZone();
const typesOf = (records) => records.map(({ type }) => type);

describe('the root data cache', () => {
  test.each(ALGORITHMS)('validates and keeps signed and unsigned delegations under %s', async (algorithm) => {
    const { keeps } = cacheOf(await rootZone({ algorithm }));
    expect([await keeps('www.example'), await keeps('www.plain')]).toEqual([true, true]);
  });

  test("gives the root's referral, TTLs untouched, for any name under the TLD, and its DS", async () => {
    const { ask } = cacheOf(zone);
    const first = await ask('a.example');
    const again = await ask('b.ExAmPlE');
    expect(again).toMatchObject({ asked: 0, response: { id: 7, questions: [{ name: 'b.ExAmPlE' }] } });
    expect(again.response.authorities).toEqual(first.response.authorities);
    const { response, asked } = await ask('example', { type: 'DS' });
    expect([asked, response.flag_aa, typesOf(response.answers)]).toEqual([0, true, ['DS', 'RRSIG']]);
  });

  test('asks again with DO for a query without it, and gives that client no DNSSEC records', async () => {
    const { ask } = cacheOf(zone);
    expect((await ask('example', { dnssec: false })).asked).toBe(2);
    const { response, asked } = await ask('example', { dnssec: false });
    expect([asked, typesOf(response.authorities), response.additionals]).toEqual([0, ['NS'], []]);
  });

  test('truncates what the client cannot take', async () => {
    const additionals = Array.from({ length: 80 }, (_, n) => ({
      name: 'ns.example',
      type: 'A',
      data: `10.0.0.${n}`,
    }));
    const { ask } = cacheOf(zone, { bend: (response) => ({ ...response, additionals }) });
    await ask('example');
    expect((await ask('example')).response).toMatchObject({ flag_tc: true, authorities: [] });
  });

  const mapped = (change) => (response) => ({
    ...response,
    authorities: response.authorities.flatMap(change),
  });
  const nsecOfSigned = zone.filter((record) => record.name === 'example' && typeCovered(record) === 'NSEC');
  test.each([
    [
      'a changed DS',
      mapped((r) => (r.type === 'DS' ? { ...r, data: { ...r.data, keyTag: r.data.keyTag ^ 1 } } : r)),
    ],
    ['no signature', mapped((r) => (r.type === 'RRSIG' ? [] : r))],
    [
      'an NSEC that admits the DS it stands in for',
      mapped((r) => (r.type === 'NS' ? [r, ...nsecOfSigned] : [])),
    ],
    ['the TC flag', (response) => ({ ...response, flags: dnsPacket.TRUNCATED_RESPONSE })],
  ])('does not keep a referral with %s', async (_, bend) => {
    expect(await cacheOf(zone, { bend }).keeps('example')).toBe(false);
  });

  test('keeps nothing under another trust anchor, or with signatures that are not valid yet', async () => {
    const anchor = { ...kskOf(zone), key: zone.find(({ data }) => data.flags === 256).data.key };
    expect(await cacheOf(zone, { anchor }).keeps('example')).toBe(false);
    expect(await cacheOf(await rootZone({ validity: 'future' })).keeps('example')).toBe(false);
  });

  test("passes on negative answers, the apex and the root servers' own zones", async () => {
    const { keeps } = cacheOf(zone);
    expect(await keeps('missing')).toBe(false);
    expect(await keeps('plain', { type: 'DS' })).toBe(false);
    expect(await keeps('.', { type: 'NS' })).toBe(false);
    expect(await keeps('example')).toBe(true);
    expect(await keeps('a.servers.example', { passedOn: ['servers.example.'] })).toBe(false);
  });

  test("keeps data until the SOA's expiry", async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { ask } = cacheOf(zone);
    await ask('example');
    vi.advanceTimersByTime((EXPIRE - 1) * 1000);
    expect((await ask('example')).asked).toBe(0);
    vi.advanceTimersByTime(2000);
    expect((await ask('example')).asked).toBe(1);
  });

  test('is silent during a transfer, outlives a new serial, and is flushed by any other change', async () => {
    const { ask, data } = cacheOf(zone);
    await ask('example');
    data.paused = true;
    expect((await ask('example')).asked).toBe(1);
    data.analyze((await rootZone({ serial: 2 })).reverse());
    expect([data.serial, (await ask('example')).asked]).toEqual([2, 0]);
    data.analyze(
      await rootZone({ serial: 3, records: [{ name: 'plain.', type: 'NS', data: 'other.example.' }] }),
    );
    expect((await ask('example')).asked).toBe(1);
  });

  test('does not keep an answer that was under way during a flush', async () => {
    const changed = await rootZone({ serial: 2, edits: [{ remove: [{ name: 'plain.' }], add: [] }] });
    const cache = cacheOf(zone, { bend: (response) => cache.data.analyze(changed) ?? response });
    expect(await cache.keeps('example')).toBe(false);
  });
});
