import { readFileSync } from 'node:fs';
import packet from 'dns-packet';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { defineScheme, SCHEMES } from '../../../../zones/scheme.ts';
import { decode } from '../../dns/message.ts';
import { completeAnswer, query } from './material.fixture.ts';
import { rebuild } from './rebuild.ts';
import { RULES, rulesSchema } from './rules.ts';

const QUERIES = {
  noedns: {},
  '512-do': { size: 512, dnssec: true },
  '4096-do': { size: 4096, dnssec: true },
  tcp: { size: 1232 },
  'tcp-do': { size: 1232, dnssec: true },
};

const schemeOf = (id) => SCHEMES.find((scheme) => scheme.id === id);

function ask(rules, scheme, options, { ip = 4, transport = 'udp' } = {}) {
  const wire = rebuild(decode(query(options)), decode(completeAnswer(scheme)), rules, {
    ip,
    transport,
  });
  const message = packet.decode(wire);
  const of = (type) => [...message.answers, ...message.additionals].filter((record) => record.type === type);
  const counts = ['NS', 'A', 'AAAA', 'RRSIG'].map((type) => of(type).length);
  return { ...message, of, counts, size: wire.length };
}

const reference = readFileSync(
  new URL('../../../../test/data/priming-responses.csv', import.meta.url),
  'utf8',
)
  .trim()
  .split(/\r?\n/)
  .map((line) => line.split(','));

test.each([
  ['III', rulesSchema.parse({}), []],
  ['IV', RULES['d-nsd'], []],
  // The report's 521 bytes are over the limit of 512.
  ['VII', RULES.x7, ['5.3 512-do 6: 235,13,0,0,0,1', '5.3 512-do 4: 235,13,0,0,0,1']],
  ['VIII', RULES.x8, []],
])("the rules give the report's rows of group %s", (group, rules, expected) => {
  const rows = reference.filter((row) => row[0] === group);
  const differences = rows.flatMap(([, scheme, name, ip, ...figures]) => {
    const path = { ip: Number(ip), transport: name.startsWith('tcp') ? 'tcp' : 'udp' };
    const { size, counts, flag_tc } = ask(rules, schemeOf(scheme), QUERIES[name], path);
    const seen = [size, ...counts, Number(flag_tc)].join();
    return seen === figures.join() ? [] : [`${scheme} ${name} ${ip}: ${seen}`];
  });
  expect(rows).toHaveLength(90);
  expect(differences).toEqual(expected);
});

test.each([
  ['glue-none', [13, 0, 0, 1]],
  ['glue-one', [13, 1, 1, 1]],
  ['glue-v4-only', [13, 13, 0, 1]],
  ['glue-v6-only', [13, 0, 13, 1]],
])('%s reduces glue on every path, without TC', (name, counts) => {
  for (const path of [{ ip: 4 }, { ip: 6 }, { transport: 'tcp' }])
    expect(ask(RULES[name], schemeOf('5.1'), QUERIES['4096-do'], path)).toMatchObject({
      counts,
      flag_tc: false,
    });
});

test('x7 and x8 vary the order of NS records, and d-nsd does not', () => {
  const orders = (rules) =>
    new Set(
      Array.from({ length: 5 }, () =>
        String(ask(rules, schemeOf('5.1'), {}).answers.map(({ data }) => data)),
      ),
    );
  expect([RULES.x7, RULES.x8, RULES['d-nsd']].map((rules) => orders(rules).size > 1)).toEqual([
    true,
    true,
    false,
  ]);
});

test("an answer is authoritative, and has the query's id and RD", () => {
  const answer = ask(RULES.x8, schemeOf('5.1'), { id: 4660, flags: packet.RECURSION_DESIRED });
  expect(answer).toMatchObject({ id: 4660, type: 'response', flag_aa: true, flag_rd: true, flag_ra: false });
  expect(answer.of('OPT')).toEqual([]);
});

test('for any scheme and size, an answer keeps to the limit and holds only true records', () => {
  const label = fc.stringMatching(/^[a-z]{1,50}$/);
  const names = fc
    .tuple(label, label, fc.constantFrom('{letter}', 'all'))
    .map(([a, b, x]) => `${a}${x}.${b}x.`);
  const text = ({ name, type, data }) => JSON.stringify([name, type, data]);
  fc.assert(
    fc.property(
      names,
      fc.constantFrom(...Object.values(RULES)),
      fc.nat(5000),
      fc.boolean(),
      (names, rules, size, dnssec) => {
        const scheme = defineScheme('own', { names, zone: '.' }, []);
        const truth = packet.decode(completeAnswer(scheme));
        const answer = ask(rules, scheme, { size, dnssec }, { ip: 6 });
        const given = [...answer.answers, ...answer.additionals]
          .filter(({ type }) => type !== 'OPT')
          .map(text);
        expect(answer.size).toBeLessThanOrEqual(Math.min(1232, Math.max(512, size)));
        expect([...truth.answers, ...truth.additionals].map(text)).toEqual(expect.arrayContaining(given));
        if (!answer.flag_tc)
          expect(answer.answers).toHaveLength(truth.answers.length - (size && dnssec ? 0 : 1));
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

describe('rulesSchema', () => {
  test('reads text in any letter case, over a base', () => {
    const rules = rulesSchema.parse({
      base: 'X7',
      'udp-limit': '1400',
      families: 'IPv6',
      'shuffle-ns': 'No',
    });
    expect(rules).toEqual({ ...RULES.x7, 'udp-limit': 1400, families: 'ipv6', 'shuffle-ns': false });
  });

  test.each([{ 'udp-limt': '512' }, { 'udp-limit': '100' }, { base: 'x9' }, { tc: 'never' }])(
    'refuses %o',
    (rules) => {
      expect(rulesSchema.safeParse(rules).success).toBe(false);
    },
  );

  test('has a JSON Schema', () => {
    expect(z.toJSONSchema(rulesSchema, { io: 'input' }).properties['udp-limit']).toMatchObject({
      minimum: 512,
    });
  });
});
