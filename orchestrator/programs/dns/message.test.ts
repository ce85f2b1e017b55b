import packet from 'dns-packet';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from './message.ts';

const name = fc
  .array(fc.constantFrom('a', 'bc', 'root-servers'), { minLength: 1, maxLength: 4 })
  .map((labels) => labels.join('.'));
const typed = (type, data) => fc.record({ name, type: fc.constant(type), ttl: fc.nat(), data });
const records = fc.array(
  fc.oneof(
    ...['NS', 'CNAME', 'PTR', 'DNAME'].map((type) => typed(type, name)),
    typed('A', fc.ipV4()),
    typed('MX', fc.record({ preference: fc.nat(99), exchange: name })),
    typed('SOA', fc.record({ mname: name, rname: name, serial: fc.nat() })),
  ),
);
const wire = fc
  .record({
    id: fc.nat(65_535),
    questions: name.map((one) => [{ name: one, type: 'A' }]),
    answers: records,
    authorities: records,
    additionals: records,
  })
  .map((message) => packet.encode(message));

test('compressing a message changes nothing that dns-packet reads in it', () => {
  const property = fc.property(wire, (plain) => {
    const compressed = encode(decode(plain));
    expect(compressed.length).toBeLessThanOrEqual(plain.length);
    expect(packet.decode(compressed)).toEqual(packet.decode(plain));
    expect(encode(decode(compressed))).toEqual(compressed);
  });
  fc.assert(property, { seed: 1 });
});

test('a damaged message never throws, and a cut one is malformed', () => {
  const property = fc.property(wire, fc.nat(), fc.nat(255), (plain, position, byte) => {
    const damaged = encode(decode(plain));
    expect(decode(damaged.subarray(0, position % damaged.length))).toBeUndefined();
    damaged[position % damaged.length] = byte;
    expect(() => decode(damaged)).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a compression pointer that loops is malformed', () => {
  expect(decode(Buffer.from('000000000001000000000000c00c00010001', 'hex'))).toBeUndefined();
});
