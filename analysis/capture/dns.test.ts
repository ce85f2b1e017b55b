import dnsPacket from 'dns-packet';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalAddress, readIpv6 } from './address.ts';
import { be16, buildCapture, join, opt, query, response } from './build.fixture.ts';
import { readRecords } from './records.ts';

const read = (dns) => buildCapture([{ from: '192.0.2.1', to: '192.0.2.53', dns }]).messages[0];
const asking = (name, type = 1) => join([0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0], name, be16(type), be16(1));

test('the header, EDNS and the extended rcode are read', () => {
  const edns = opt(1400, true, {
    extendedRcode: 1,
    options: [
      { code: 3, data: Buffer.alloc(2) },
      { code: 10, data: Buffer.alloc(8) },
    ],
  });
  const flags =
    dnsPacket.AUTHORITATIVE_ANSWER | dnsPacket.RECURSION_AVAILABLE | dnsPacket.CHECKING_DISABLED | 7;
  expect(read(response('ExAmPle', 'NS', { id: 77, flags, additionals: [edns] }))).toMatchObject({
    ...{ id: 77, response: true, opcode: 0, rcode: 23, name: 'example.', type: 'NS' },
    flags: { aa: true, tc: false, rd: false, ra: true, ad: false, cd: true },
    additional: { records: 0, signatures: 0 },
    edns: { size: 1400, do: true, cookie: true },
  });
});

test('types that dns-packet lacks have their names', () => {
  expect([65, 65_280].map((type) => read(asking([0], type)).type)).toEqual(['HTTPS', 'TYPE65280']);
});

test('names are escaped as in a zone file', () => {
  expect(read(asking([7, 0x1b, 0x2e, 0x5c, 0x20, 0x9b, 0x0a, 0x41, 0])).name).toBe(
    '\\027\\.\\\\\\032\\155\\010a.',
  );
});

test.each([
  ['points at itself', [0xc0, 12]],
  ['loops', [1, 97, 0xc0, 12]],
  ['is too long', join(Buffer.alloc(256, 1), [0])],
  ['has an unknown label type', [0x41, 0]],
])('a name that %s makes a malformed message', (_what, name) => {
  expect(read(asking(name))).toMatchObject({ name: null, type: null, malformed: true });
});

test('a message without a question is sound', () => {
  expect(read(query('.', 'NS', { questions: [] }))).toMatchObject({ name: null, malformed: false, size: 12 });
});

test('a message that dns-packet cannot decode keeps its header, question and whole records', () => {
  const record = { name: 'example', type: 'A', data: '192.0.2.1' };
  const dns = response('example', 'A', { answers: [record, record] }).subarray(0, -7);
  expect(() => dnsPacket.decode(dns)).toThrow();
  expect(read(dns)).toMatchObject({ name: 'example.', type: 'A', answer: { records: 2 }, malformed: true });
  expect(readRecords(read(dns)).answer).toHaveLength(1);
});

test('records are read as text, without OPT', () => {
  const record = (type, data) => ({ name: 'Example', type, ttl: 60, data });
  const signature = {
    typeCovered: 'SOA',
    algorithm: 8,
    labels: 1,
    originalTTL: 1,
    expiration: 2,
    inception: 1,
    keyTag: 1,
    signersName: '.',
    signature: Buffer.alloc(4),
  };
  const records = readRecords({
    wire: response('example', 'ANY', {
      answers: [record('DNAME', 'Other'), record('CNAME', 'b.other'), record('TXT', 'text')],
      authorities: [
        record('SOA', { mname: 'a', rname: 'b', serial: 4_000_000_000 }),
        record('RRSIG', signature),
        record('NS', 'a'),
      ],
      additionals: [record('A', '192.0.2.1'), record('AAAA', '2001:DB8:0:0:1:0:0:1'), opt()],
    }),
  });
  expect(records.answer[0]).toEqual({ name: 'example.', type: 'DNAME', ttl: 60, data: 'other.' });
  expect(Object.values(records).map((section) => section.map(({ data }) => data))).toEqual([
    ['other.', 'b.other.', ''],
    ['4000000000', 'SOA', 'a.'],
    ['192.0.2.1', '2001:db8::1:0:0:1'],
  ]);
});

test('compressed names are followed', () => {
  const wire = join(response('example', 'NS'), [0xc0, 12, 0, 2, 0, 1, 0, 0, 0, 9, 0, 4, 1, 97, 0xc0, 12]);
  wire[7] = 1;
  expect(readRecords({ wire }).answer).toEqual([
    { name: 'example.', type: 'NS', ttl: 9, data: 'a.example.' },
  ]);
});

test('IPv6 addresses are spelled as the URL standard spells them', () => {
  const group = fc.oneof(fc.constant(0), fc.nat(0xffff));
  const property = fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), (groups) => {
    const long = groups.map((value) => value.toString(16).toUpperCase()).join(':');
    const expected = new URL(`http://[${long}]`).hostname.slice(1, -1);
    expect([readIpv6(join(...groups.map(be16)), 0), canonicalAddress(long)]).toEqual([expected, expected]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(['a.root', 'fe80::1%eth0', ''].map(canonicalAddress)).toEqual([null, null, null]);
});
