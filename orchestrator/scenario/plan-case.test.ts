// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the variables of experiment files
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { mistakesIn, read } from './file.fixture.ts';
import { testsOf } from './right-answers.ts';

const STEPS = 'steps: [{ ask: probe, name: x }]';
const planOf = async (text, options) => (await read(text, undefined, options)).cases[0].plan;
const secondsIn = ({ steps }) => steps.map(({ seconds }) => seconds);

describe('variables', () => {
  test('may hold variables, and ~ leaves out a key, a step or a whole list', async () => {
    const { cases } = await read(`defaults: { step: { wait: "\${time}" }, time: 2s, size: ~, early: ~ }
cases: { one: {}, two: { step: ~, size: 1400, early: [wait: 1s] } }
resolver-options: { edns-size: "\${size}" }
before: \${early}
steps: ["\${step}", { wait: 3s, name: x }]`);
    expect(
      cases.map(({ plan }) => [secondsIn(plan), plan.before.length, plan.definition['resolver-options']]),
    ).toEqual([
      [[2, 3], 0, {}],
      [[3], 1, { 'edns-size': 1400 }],
    ]);
  });

  test('take the value of an option, unless the case has its own', async () => {
    const text = `options: { size: { about: bytes, min: 512, max: 4096, or: own, default: own } }
cases: { usual: {}, large: { size: 4096 } }
resolver-options: { edns-size: "\${size}" }\n${STEPS}`;
    const sizes = async (options) =>
      (await read(text, undefined, options)).cases.map(
        ({ plan }) => plan.definition['resolver-options']['edns-size'],
      );
    expect(await sizes({})).toEqual([undefined, 4096]);
    expect(await sizes({ size: '600' })).toEqual([600, 4096]);
  });

  test('"combine" gives a case for each way to choose, and the later value stays', async () => {
    const { cases } = await read(`cases:
  - combine: [{ a: { x: 1, y: 1 }, b: { x: 2, y: 2 } }, { c: {}, d: { y: 3 } }]
  - combine: [{ e: { x: 4, y: 4 } }]
steps: [{ wait: "\${x}\${y}", name: x }]`);
    expect(cases.map(({ name, plan }) => `${name} ${secondsIn(plan)}`)).toEqual([
      ...['a-c 11', 'a-d 13', 'b-c 22', 'b-d 23', 'e 44'],
    ]);
  });
});

test('a repeat and an inner list stand for their steps, and each round has fresh names and rows of its own', async () => {
  const { steps, state } = await planOf(`steps:
    - [{ wait: 1s }, { wait: 2s, expect: { root-queries: 0 } }]
    - repeat: 2
      steps: [{ ask: probe, name: again }, { ask: probe, expect: { ad: true } }]`);
  expect(steps.map(({ variant }) => variant)).toEqual([
    ...[undefined, 'step-1.2', 'again 1', 'step-2.2 1', 'again 2', 'step-2.2 2'],
  ]);
  expect(state.probes.records).toHaveLength(4);
});

test('flags that follow a question are its own', async () => {
  const { steps } = await planOf('steps: [{ ask: [a., a. NS  +DO +cd], flags: rd, name: x }]');
  expect(steps[0].asks.questions.map(({ type, flags }) => [type, flags])).toEqual([
    ['A', undefined],
    ['NS', ['do', 'cd']],
  ]);
  expect(await mistakesIn('steps: [{ ask: a. +tc, name: x }]')).toEqual([
    expect.stringMatching(/^1: .*"rd"\|"ad"\|"do"\|"cd"/),
  ]);
});

test('a probe may have any type, and with a dot it is an ordinary name', async () => {
  const { steps, state } = await planOf('steps: [{ ask: [probe, Probe DS +do, probe. TXT], name: x }]');
  expect([steps[0].asks.questions.map(({ type }) => type), state.probes.records.length]).toEqual([
    ['A', 'DS', 'TXT'],
    2,
  ]);
  expect(steps[0].asks.questions[2]).toEqual({ name: 'probe.', type: 'TXT' });
});

test('a host has addresses in its own family alone', async () => {
  const { zones } = await planOf(
    `${STEPS}\nzones: { a: { host: x }, b: { host: Y } }\nhosts: { y: { family: v6 } }`,
  );
  expect(zones.map(({ servedBy }) => servedBy.addresses)).toEqual([
    ['185.49.142.50', '2a04:b907::50'],
    ['2a04:b907::51'],
  ]);
});

const OPTION = '{ about: x, min: 1, max: 9, default: 2 }';
const eleven = `{ ${[...'abcdefghijk'].map((name) => `${name}: {}`)} }`;
const chain = [...'abcdefghi'].map((name, index) => `${name}: "\${${'bcdefghij'[index]}}"`);

test.each([
  ['{ root: "${a}", defaults: { a: { records: "${b}" }, b: "${a}" } }', /holds \$\{a\} itself/],
  [`{ root: "\${a}", defaults: { ${chain}, j: ~ } }`, /limit is 8 variables/],
  ['{ note: "on ${a}", defaults: { a: ~ } }', /must stand alone/],
  ['{ servers: "${a}", defaults: { a: ~ } }', /list is empty/],
  [`{ cases: [combine: [${eleven}, ${eleven}]] }`, /limit is 100 cases/],
  ['{ cases: [combine: [{ a: {} }, { b: {} }], combine: [{ a-b: {} }]] }', /two are named "a-b"/],
  ['{ cases: [combine: [{ a: {} }, {}]] }', /empty/],
  [`{ options: { out: ${OPTION} } }`, /use of its own/],
  [`{ options: { no-size: ${OPTION} } }`, /not "no"/],
  ['{ options: { size: { about: x, min: 1, max: 9, default: 10 } } }', /its default/],
  ['{ hosts: { x: { family: 4 } } }', /No zone has "host: x"/],
  ['{ zones: { a: { pad: 1400 } } }', /sets of A or AAAA/],
  ['{ zones: { a: { pad: 1400, records: "* A 192.0.2.1" } } }', /plain names/],
  ['{ zones: { a: { pad: 1400, algorithm: 8, records: x A 192.0.2.1 } } }', /algorithm 13/],
  ['{ zones: { a: { pad: 512, records: $GENERATE 1-40 x A 192.0.2.$ } } }', /too large to pad/],
  ['{ zones: { a: { host: x } }, hosts: { x: {}, X: {} } }', /given twice/],
  ['{ forwarder: {} }', /validate/],
  ['{ before: [{ repeat: 2 }] }', /go together/],
  ['{ before: [{ repeat: 2, steps: [{ repeat: 2, steps: [wait: 0] }] }] }', /inside another/],
  ['{ before: [{ repeat: 200, steps: [wait: 0] }] }', /limit is 200 steps/],
  ['{ before: [scheme: 5.3, renumber: a] }', /no other step may change/],
  ['{ before: [{ repeat: 5, steps: [scheme: 5.3] }] }', /limit is 4 "scheme" steps/],
])('%s is refused', async (keys, message) => {
  expect(await mistakesIn(`{ ${STEPS}, ${keys.slice(1)}`)).toEqual([expect.stringMatching(message)]);
});

test("a cell's tests are the questions that have one right answer", async () => {
  const plan = await planOf(`zones: { a: { records: [one A 192.0.2.1, two A 192.0.2.2, two A 192.0.2.3] } }
steps:
  - { ask: [probe, one.a., two.a., none.a., example2. AAAA], count: 3 }
  - { ask: a. NS, expect: { answer: ns.example. } }`);
  expect(testsOf(plan).map(Object.values)).toEqual([
    ['one.a.', 'A', '192.0.2.1'],
    ['example2.', 'AAAA', '2a04:b907::42'],
    ['a.', 'NS', 'ns.example.'],
  ]);
});

describe('the timeouts that a fault makes likely', () => {
  const inOutage = (step) => `steps: [network: { loss: 100% }, { ask: example., name: x, ${step} }]`;

  test.each([
    ['count: 400, pause: 100ms', /takes 1.3 hours/],
    ['advance: 30d, every: 1h', /takes 2.4 hours/],
  ])('only get a warning with %s, since a cache may answer at once', async (step, warning) => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => printed.mockRestore());
    expect(await mistakesIn(inOutage(step))).toEqual([]);
    expect(printed.mock.calls).toEqual([[expect.stringMatching(warning)]]);
  });

  test('are refused past a day, and pauses past an hour', async () => {
    expect(await mistakesIn(inOutage('count: 800, pause: 0, timeout: 2m'))).toEqual([
      expect.stringMatching(/26.7 hours.*limit is 86,400/),
    ]);
    expect(await mistakesIn(inOutage('count: 800, pause: 2m'))).toEqual([
      expect.stringMatching(/96,000 seconds of waits.*limit is 3,600/),
    ]);
  });
});
