import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { defineScheme, rootNames, SCHEMES, serverZones } from './scheme.ts';
import { schemeSchema } from './scheme-schema.ts';
import { badInput } from './scratch.fixture.ts';

const define = (definition, id = 'own') => defineScheme(id, schemeSchema.parse(definition), SCHEMES);

test('the nine schemes have the names and zones of the study', () => {
  const last = (list) => `${list.length} ${list.at(-1) ?? ''}`.trim();
  expect(SCHEMES.map((s) => [s.id, last(rootNames(s)), last(serverZones(s)), s.signed])).toEqual([
    ['5.1', '13 m.root-servers.net.', '1 root-servers.net.', false],
    ['5.2', '13 m.root-servers.net.', '1 root-servers.net.', true],
    ['5.3', '13 m.root-servers.', '0', true],
    ['5.3.1', '13 m.', '0', true],
    ['5.4', '13 m.root-servers.', '1 root-servers.', true],
    ['5.5', '13 root.m.', '13 m.', true],
    ['5.5.1', '13 ns.m.root-servers.', '13 m.root-servers.', true],
    ['5.6', '1 root-servers.', '0', true],
    ['5.6.1', '1 all-root-servers.', '0', true],
  ]);
});

test('a base gives what a definition leaves out', () => {
  expect(define({ base: 5.3, algorithm: 'ecdsaP256sha256' })).toEqual({
    ...SCHEMES[2],
    id: 'own',
    summary: 'x.root-servers. in the root zone, ECDSAP256SHA256',
    algorithm: 'ECDSAP256SHA256',
  });
  expect(define({ base: '5.1', names: '{letter}.dns', zone: '.' })).toMatchObject({
    parent: '.',
    signed: true,
  });
});

test('text in any letter case reads like clean values', () => {
  const typed = {
    names: '{Letter}.DNS',
    zone: 'Dns',
    signed: 'No',
    letters: 'C, a,c',
    'zsk-bits': '1024',
    ttl: '60',
  };
  const clean = {
    names: '{letter}.dns.',
    zone: 'dns.',
    signed: false,
    letters: ['a', 'c'],
    'zsk-bits': 1024,
  };
  expect(define(typed)).toEqual(define({ ...clean, ttl: { ns: 60, 'server-zone': '60' } }));
  expect(define(typed)).toMatchObject({ letters: ['a', 'c'], zskBits: 1024, ttl: { ns: 60, soa: 86400 } });
});

test.each([
  { name: 'x.' },
  { letters: ['n'] },
  { letters: [] },
  { algorithm: 'RSAMD5' },
  { 'ksk-bits': '512' },
  { ttl: '-1' },
  { ttl: '' },
  { ttl: { glue: '1' } },
  { signed: 'constructor' },
])('the schema refuses %o', (definition) => {
  expect(schemeSchema.safeParse(definition).success).toBe(false);
});

test('the schema has a JSON Schema', () => {
  expect(z.toJSONSchema(schemeSchema, { io: 'input' })).toMatchObject({ additionalProperties: false });
});

test.each([
  [{ names: '{letter}.dns.' }, /needs "names" and "zone"/],
  [{ base: '5.7' }, /unknown base "5.7". Choose from 5.1, 5.2/],
  [{ names: '{leter}.dns.', zone: '.' }, /only ASCII letters/],
  [{ names: 'a.\n$INCLUDE x', zone: '.' }, /only ASCII letters/],
  [{ names: '{letter}..dns.', zone: '.' }, /empty label/],
  [{ names: '.', zone: '.' }, /empty label/],
  [{ names: '{letter}-.dns.', zone: '.' }, /hyphen/],
  [{ names: '{letter}.53.', zone: '.' }, /all digits/],
  [{ names: `{letter}${'x'.repeat(63)}.`, zone: '.' }, /longer than 63/],
  [{ names: `${'x.'.repeat(127)}{letter}.`, zone: '.' }, /longer than 255/],
  [{ names: '{letter}.mydns.', zone: 'dns.' }, /a.mydns. does not lie in the zone "dns."/],
  [{ names: '{letter}.example2.', zone: '.' }, /example2. is already delegated/],
  [{ names: '{letter}.some-servers.net.', zone: 'some-servers.net.' }, /lab's own server/],
  [{ names: '{letter}.dns.', zone: 'dns.', parent: 'org.' }, /not a top-level domain above/],
  [{ base: '5.3', signed: false }, /always signed/],
  [{ base: '5.3', algorithm: 'ED25519', 'zsk-bits': 2048 }, /for RSA/],
])('%o is bad input', (definition, message) => {
  expect(() => define(definition)).toThrow(expect.objectContaining(badInput(message)));
});

test.each(['../up', '.hidden', 'a b', '', 'a'.repeat(65)])('the id %j is bad input', (id) => {
  expect(() => define({ base: '5.3' }, id)).toThrow(expect.objectContaining(badInput(/an id is/)));
});

test('whatever is typed, the names of a scheme are safe in files, paths and commands', () => {
  const part = fc.oneof(
    { arbitrary: fc.constantFrom('{letter}', 'dns', 'X', '.'), weight: 6 },
    fc.string({ maxLength: 2 }),
  );
  const pattern = fc.array(part, { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
  let accepted = 0;
  fc.assert(
    fc.property(pattern, pattern, (host, zone) => {
      let scheme: ReturnType<typeof define>;
      try {
        scheme = define({ names: `${host}.${zone}`, zone });
      } catch (error) {
        return error.badInput === true;
      }
      accepted++;
      return [...rootNames(scheme), ...serverZones(scheme)].every((name) =>
        /^([a-z0-9][a-z0-9-]*\.)+$/.test(name),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(accepted).toBeGreaterThan(20);
});
