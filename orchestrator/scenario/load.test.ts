// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the variables of experiment files
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { expectationOf } from '../definition/expect.ts';
import { renderJsonSchema } from '../definition/json-schema.ts';
import { STEP_SCHEMAS } from '../definition/steps/index.ts';
import { dir, mistakesIn, read } from './file.fixture.ts';

const STEPS = 'steps: [{ ask: probe, name: x }]';
const withStep = (step) => `steps:\n  - { ask: probe, name: x }\n  - ${step}`;
const planOf = async (text) => (await read(text)).cases[0].plan;
const expectOf = async (ask, text, build = { id: 'bind-9.18.1', driver: 'bind' }) =>
  expectationOf((await planOf(`steps: [{ ask: ${ask}, expect: ${text} }]`)).steps[0].expectations, build);

describe('a sound file', () => {
  test('gives rows to the steps that have a name or an expectation', async () => {
    const { steps, state } = await planOf(`steps:
      - ask: Example A
      - { ask: probe, count: 3, expect: { answered: 3 } }
      - { wait: 250ms, name: rest }
      - { ask: [probe, . IN ns, x TYPE65280], count: 2 }`);
    expect(steps.map(({ variant }) => variant)).toEqual([undefined, 'step-2', 'rest', undefined]);
    expect([steps[3].asks.questions.map(({ type }) => type), steps[3].asks.count]).toEqual([
      ['A', 'NS', 'TYPE65280'],
      6,
    ]);
    expect([state.probes.records.length, steps[2].seconds]).toEqual([5, 0.25]);
  });

  test.each([
    ['PROBE', 1],
    ['ｐｒｏｂｅ', 1],
    ['probe.', 0],
    ['probes', 0],
  ])('asking for %s takes %i fresh names', async (name, count) => {
    const { state } = await planOf(`steps: [{ ask: ${name}, name: x }]`);
    expect(state.probes.records).toHaveLength(count);
  });

  test('fills in each case, whole values and study keys too', async () => {
    const { cases, study } = await read(
      `servers: \${server}
defaults: { server: k-nsd, step: { wait: "\${not-again}" } }
cases: { one: { step: { wait: 2s } }, two: { step: { wait: 1m }, server: "c-bind, k-knot" } }
steps: ["\${step}", { wait: "\${wait}", name: "on \${server}" }]`,
      '0.5',
    );
    expect(cases.map(({ plan }) => plan.steps.map(({ seconds }) => seconds))).toEqual([
      [2, 0.5],
      [60, 0.5],
    ]);
    expect(cases[0].plan.steps[1].variant).toBe('on k-nsd');
    expect(cases.map(({ axes }) => axes.servers)).toEqual([['k-nsd'], ['c-bind', 'k-knot']]);
    expect(study.value).toEqual({ servers: ['k-nsd', 'c-bind', 'k-knot'] });
  });

  test('"for" replaces only the keys that it gives, and the later glob wins', async () => {
    const text =
      '{ rcode: noerror, ad: yes, for: { "b*": { ad: no, within: 1s }, bind-9.18: { within: 2s } } }';
    expect(await expectOf('probe', text)).toEqual({ rcode: ['NOERROR'], ad: false, within: 2 });
    expect(await expectOf('probe', text, { id: 'unbound-1', driver: 'unbound' })).toEqual({
      rcode: ['NOERROR'],
      ad: true,
    });
  });

  test.each([
    ['AAAA', '2001:DB8:0::1', '2001:db8::1'],
    ['MX', '10 Mail.Example', '10 mail.example.'],
    ['TXT', 'two words', '"two words"'],
    ['TXT', 'é', '"\\195\\169"'],
    ['SOA', 'a. b. 1 2 3 4 5', 'a. b. 1 2 3 4 5'],
    ['NS', 'a.root-servers.net.', 'a.root-servers.net.'],
    ['HTTPS', '1 . alpn=h2', '\\# 10 00010000010003026832'],
    ['TYPE65280', '\\# 2 ABCD', '\\# 2 abcd'],
  ])('an answer of type %s, written %s, is held against %s', async (type, given, spelt) => {
    expect((await expectOf(`x. ${type}`, `{ answer: '${given}' }`)).answer).toEqual([spelt]);
  });

  test('a time allowed beyond the usual timeout lengthens it', async () => {
    const { steps } = await planOf('steps: [{ ask: probe, expect: { for: { bind: { within: 30s } } } }]');
    expect(steps[0].asks.timeout).toBe(30);
  });

  test('letters get revisions of the root as they are published, frozen and thawed', async () => {
    const { root } = (
      await planOf(`steps:
        - freeze: c
        - root: { records: one. TXT 1 }
        - { root: { records: two. TXT 2, letters: a }, name: x }
        - thaw: c
        - renumber: b`)
    ).state;
    expect(root.states.map(({ a, b, c }) => `${a}${b}${c}`)).toEqual(['000', '110', '210', '211', '333']);
    expect(root.groups().map((letters) => letters.join(''))).toEqual(['a', 'bdefghijklm', 'c']);
  });

  test('a pasted zone keeps its SOA and name servers', async () => {
    const { zones } = await planOf(`${STEPS}
zones:
  Bücher:
    records: |
      @ 60 SOA ns1 admin ( 7 1 1
         1 1 )
      @ NS ns1
      * CAA 0 issue "ca.example"`);
    expect(zones).toMatchObject([{ origin: 'xn--bcher-kva.', nameServers: ['ns1.xn--bcher-kva.'] }]);
    expect(zones[0].records.map(({ type }) => type).sort()).toEqual(['CAA', 'SOA']);
  });

  test('its hash changes with the hints file that it names', async () => {
    const hashOf = async (address) => {
      writeFileSync(join(dir, 'own.hints'), `. NS a.\r\na. A ${address}`);
      return (await read(`${STEPS}\nhints-file: own.hints`)).fileHash;
    };
    expect(await hashOf('198.41.0.4')).toBe(await hashOf('198.41.0.4'));
    expect(await hashOf('198.41.0.4')).not.toBe(await hashOf('192.33.4.12'));
  });
});

describe('mistakes', () => {
  test('are all shown, each with its line, those in records too', async () => {
    const mistakes = await mistakesIn(`titel: x
zones:
  shop:
    records: |
      www A 192.0.2.1
      bad A 192.0.2

      worse MX mail
root:
  records:
    - fine. TXT x
    - odd. NOSUCHTYPE x
steps:
  - ask: example. A
    expect: { rcod: NOERROR }
  - wait: soon`);
    expect(mistakes.map((line) => Number.parseInt(line, 10))).toEqual([1, 6, 8, 12, 15, 16]);
    expect(mistakes[4]).toContain('Did you mean "rcode"?');
  });

  test.each([
    ['{ wiat: 1s }', /Did you mean "wait"/],
    ['{ name: y }', /no verb/],
    ['wait', /written like/],
    ['{ wait: 1s, ask: probe }', /one verb/],
    ['{ wait: 1s, count: 2 }', /Unknown key "count"/],
    ['{ wait: 1s, name: x }', /Two steps are named/],
    ['{ wait: 2h }', /0 to 3600 seconds/],
    ['{ wait: 1s, expect: { rcode: NOERROR } }', /has no "ask"/],
    ['{ wait: 1s, expect: {} }', /empty/],
    ['{ wait: "${x}" }', /No case gives a value for \$\{x\}/],
    ['{ ask: "a;b A" }', /no domain name/],
    ['{ ask: x. AA }', /no record type/],
    ['{ ask: x. AXFR }', /cannot ask/],
    ['{ ask: probe, count: 5001 }', /1 to 5000/],
    ['{ ask: [probe, probe], count: 3000 }', /limit is 5,000 queries/],
    ['{ ask: probe, rate: 201 }', /0.01 to 200/],
    ['{ ask: probe, rate: 1, pause: 1s }', /not both/],
    ['{ ask: probe, timeout: 1s, expect: { within: 2s } }', /shorter/],
    ['{ ask: probe, expect: { answer: nonsense } }', /answer: .*dotted quad/],
    ['{ ask: [x. A, x. NS], expect: { answer: 192.0.2.1 } }', /one record type/],
    ['{ ask: probe, expect: { answered: { min: 2, max: 1 } } }', /min is above max/],
    ['network: { delay: 30 }', /give its unit/],
    ['network: { delay: 3s }', /from 0 to 2 seconds/],
    ['network: { loss: 0.5 }', /percent sign/],
    ['network: { letters: a }', /say what happens/],
    ['network: { route: none }', /needs a family/],
    ['network: { letters: z, loss: 1% }', /letters/],
    ['root: { publish: [new] }', /Unknown key "new"/],
    ['root: { publish: zsk, revoke: ksk }', /not published/],
    ['root: { remove: . }', /cannot be removed/],
    ['root: { records: $INCLUDE /etc/passwd }', /\$INCLUDE works only/],
    ['thaw: c', /not frozen/],
  ])('the step %s is refused at its line', async (step, message) => {
    expect(await mistakesIn(withStep(step))).toEqual([
      expect.stringMatching(new RegExp(`^3: .*${message.source}`)),
    ]);
  });

  test.each([
    ['anchor: { mode: manged }', /managed/],
    ['anchor: { keys: zsk }', /only a KSK/],
    ['keys: { next: {} }', /give its role/],
    ['keys: { ksk: { role: zsk } }', /always ksk/],
    ['keys: { zsk: { algorithm: 13, bits: 1024 } }', /one size/],
    ['before: [{ ask: probe }]', /belongs in "steps"/],
    ['zones: { ".": {} }', /under "root"/],
    ['zones: { ../x: {} }', /no name for a zone/],
    ['zones: { a: {}, A.: {} }', /twice/],
    ['zones: { a: { records: b. A 192.0.2.1 } }', /does not lie in the zone/],
    ['cases: { "a b": {} }', /a name has/],
    ['hints-file: none.hints', /no such file/],
    ['hints-file: ". NS a.\\n"', /an address/],
    ['define: { servers: { x: { base: k-nsd, confidential: true } } }', /local file/],
  ])('%s is refused at its line', async (line, message) => {
    expect(await mistakesIn(`${STEPS}\n${line}`)).toEqual([
      expect.stringMatching(new RegExp(`^2: .*${message.source}`)),
    ]);
  });

  const many = (count, step) => `steps:\n  - { wait: 0, name: x }\n${`  - ${step}\n`.repeat(count)}`;
  test.each([
    ['title: x', /needs "steps"/],
    ['steps: [wait: 1s]', /no results/],
    [many(200, 'wait: 0'), /limit is 200 steps/],
    [many(2, '{ ask: probe, count: 3000, rate: 100 }'), /6,000 queries/],
    [many(2, 'wait: 31m'), /3,720 seconds/],
    [many(51, 'root: {}'), /51 changes/],
    [many(5, 'renumber: a'), /4 renumberings/],
    [
      `steps: [${[...'abcdef'].map((one) => `{ root: { letters: ${one} }, name: ${one} }`)}]`,
      /7 sets of letters/,
    ],
  ])('a file past a limit, or with nothing to show, is refused (%#)', async (text, message) => {
    expect(await mistakesIn(text)).toEqual([expect.stringMatching(message)]);
  });
});

describe('any input', () => {
  const options = { seed: 15, numRuns: 400 };
  const words = [
    'probe',
    'clear',
    'none',
    'example. A',
    '5s',
    '100%',
    '3',
    'a',
    'ksk',
    'cold',
    '${x}',
    '',
    '__proto__',
  ];
  const inner = [
    'letters',
    'loss',
    'family',
    'rcode',
    'for',
    'min',
    'max',
    'publish',
    'remove',
    'role',
    'x',
    'constructor',
  ];
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...words),
      fc.string({ unit: 'binary', maxLength: 8 }),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom(...inner), tie('value'), { maxKeys: 3 }),
    ),
  }));
  const stepKeys = [
    ...Object.values(STEP_SCHEMAS).flatMap(({ shape }) => Object.keys(shape)),
    'name',
    'expect',
  ];
  const steps = fc.array(fc.dictionary(fc.constantFrom(...stepKeys), value, { maxKeys: 3 }), {
    maxLength: 4,
  });
  const topKeys = [
    'title',
    'cases',
    'defaults',
    'zones',
    'root',
    'keys',
    'anchor',
    'before',
    'servers',
    'define',
    'steps',
  ];

  test('is read, or refused with lines; it never crashes the reader', () =>
    fc.assert(
      fc.asyncProperty(
        steps,
        fc.dictionary(fc.constantFrom(...topKeys), value, { maxKeys: 3 }),
        async (list, top) => {
          for (const mistake of await mistakesIn(stringify({ steps: list, ...top })))
            expect(mistake).toMatch(/^\d+: /);
        },
      ),
      options,
    ));

  test('that is sound reads the same in block and in flow style, in any letter case', () => {
    const step = fc.record({
      count: fc.integer({ min: 1, max: 50 }),
      within: fc.integer({ min: 1, max: 9999 }),
      type: fc.mixedCase(fc.constantFrom('a', 'aaaa', 'https', 'dnskey')),
      rcode: fc.mixedCase(fc.constantFrom('noerror', 'servfail')),
    });
    return fc.assert(
      fc.asyncProperty(
        fc.array(step, { minLength: 1, maxLength: 5 }),
        fc.constantFrom('block', 'flow'),
        async (list, collectionStyle) => {
          const given = list.map(({ count, within, type, rcode }) => ({
            ...{ ask: `x ${type}`, count, expect: { rcode, within: `${within}ms` } },
          }));
          const plan = await planOf(stringify({ steps: given }, { collectionStyle }));
          expect(
            plan.steps.map(({ asks, expectations }) => [
              asks.questions[0].type,
              asks.count,
              expectations[0][1],
            ]),
          ).toEqual(
            list.map(({ count, within, type, rcode }) => [
              type.toUpperCase(),
              count,
              { rcode: [rcode.toUpperCase()], within: within / 1000 },
            ]),
          );
        },
      ),
      { ...options, numRuns: 50 },
    );
  });
});

test('experiments/schema.json is the schema of the reader', async () => {
  await expect(`${JSON.stringify(renderJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    '../../experiments/schema.json',
  );
});
