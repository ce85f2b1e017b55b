import dnsPacket from 'dns-packet';
import { describe, expect, test } from 'vitest';
import { LabFailure } from '../analyzer.ts';
import { EPOCH } from '../capture/build.fixture.ts';
import { CLIENT, HELPER, NEW, OLD, RESOLVER } from '../results/folder.fixture.ts';
import { analyzerMeasure } from '../tables/measures.ts';
import { stepAnalyzer } from './analyzer.ts';
import { AD, a, exchange, fromClient, ID, observe, rrsig, SERVFAIL } from './asked.fixture.ts';
import { NO_RESPONSE, RCODES } from './details.ts';

const B = '170.247.170.2';
const letters = { a: { real: [OLD], alternative: [NEW] }, b: { real: [B], alternative: [] } };
const addresses = { client: [CLIENT], helper: [HELPER], letters };
const GOOD = { flags: AD, answers: [a('x.', '192.0.2.1'), rrsig('x.', 'A')] };

/** Puts a query at `time`, and its response `delay` later. */
const at = (time, [query, response], delay = 0.002) => [
  { ...query, time },
  ...(response ? [{ ...response, time: time + delay }] : []),
];
const ask = (time, reply = GOOD, delay = undefined, type = 'A') =>
  at(time, fromClient('x.', type, reply), delay);
const send = (time, to, name, type, reply = {}) => at(time, exchange(RESOLVER, to, name, type, reply));

/** Each step lasts ten seconds. */
function read(steps, traffic, { analyzer = stepAnalyzer(), resolver = {}, conditions = {}, ...more } = {}) {
  const details = {
    steps: steps.map(({ count, expect: own, ...step }, index) => ({
      ...{ variant: `s${index}`, published: [NEW, B], ...step },
      ...{ asks: count && { count, timeout: 5 }, expect: own && { [ID]: own } },
    })),
    times: [...steps, 'end'].map((_, index) => EPOCH + 10 * index),
    ...more,
  };
  const messages = traffic.flat().sort((one, other) => one.time - other.time);
  return analyzer.read(observe(messages, { experiment: 'x', details, resolver, addresses, conditions }));
}

const reasonOf = (own, ...asks) => {
  const [{ fields }] = read([{ count: asks.length, expect: own }], asks);
  return `${fields.result}: ${fields.reason}`;
};

test('each step counts the queries that were sent in it, to the root alone', () => {
  const overTcp = send(3, B, '.', 'DNSKEY', GOOD).map((message) => ({ ...message, tcp: true }));
  const rows = read(
    [{ count: 2 }, { variant: undefined }, {}],
    [
      ...[
        ask(1),
        ask(2, { flags: SERVFAIL }, 0.01),
        send(1, OLD, '.', 'NS'),
        overTcp,
        send(4, HELPER, 'x.', 'A'),
      ],
      ...[send(9.999, NEW, 'x.', 'DNSKEY'), send(15, NEW, '.', 'NS'), send(20, B, 'x.', 'NS', null)],
    ],
  );
  expect(rows.map(({ variant }) => variant)).toEqual(['s0', 's2']);
  expect(rows[0].fields).toEqual({
    ...{ result: 'observed', reason: null, asked: 2, answered: 1, validated: 1, answerMs: 6 },
    ...{ rootQueries: 3, rootTcp: 1, primingQueries: 1, dnskeyQueries: 1, oldAddressQueries: 1 },
    ...{ byLetter: { a: 2, b: 1 }, largestResponse: overTcp[1].dns.length },
    ...{ letters: 2, interfered: null, faultQueries: null },
    ...{ anchor: null, day: null, tickSeconds: null, labSeconds: null },
    ...{
      rcodes: { NOERROR: 1, SERVFAIL: 1 },
      rootByType: { DNSKEY: 2, NS: 1 },
      rootBytes: expect.any(Number),
    },
  });
  expect(rows[1].fields).toMatchObject({
    rootQueries: 1,
    primingQueries: 0,
    answerMs: null,
    largestResponse: null,
  });
  expect(rows[1].messages).toHaveLength(1);
});

test('a reason gives what was expected and what came, of the failures if there are any', () => {
  const own = { rcode: ['NOERROR'], ad: true, answer: ['192.0.2.1'], answers: { min: 1, max: 1 } };
  expect(reasonOf(own, ask(1))).toBe(
    'pass: rcode: expected NOERROR, got NOERROR; ad: expected true, got true; answer: expected 192.0.2.1, got 192.0.2.1; answers: expected 1, got 1',
  );
  expect(reasonOf(own, ask(1, { ...GOOD, flags: 0 }))).toBe('fail: ad: expected true, got false');
  expect(reasonOf({ rcode: ['NOERROR'] }, ask(1), ask(2, { flags: SERVFAIL }), ask(3, null))).toBe(
    'fail: rcode: expected NOERROR, got SERVFAIL, no response for 2 of 3 queries',
  );
  expect(reasonOf({ within: 1 }, ask(1), ask(2, GOOD, 1.5), ask(3, GOOD, 2))).toBe(
    'fail: within: expected at most 1 s, got up to 2 s for 2 of 3 queries',
  );
  expect(reasonOf({ answer: ['192.0.2.9'] }, ask(1))).toBe('fail: answer: expected 192.0.2.9, got 192.0.2.1');
  expect(reasonOf({ answered: { min: 2 }, 'root-queries': { max: 0 } }, ask(1))).toBe(
    'fail: answered: expected at least 2, got 1',
  );
});

test('silence meets no expectation but NONE, and so does a response after the timeout', () => {
  for (const silent of [ask(1, null), ask(1, { flags: 0 }, 5.5)]) {
    for (const own of [{ ad: false }, { answers: { max: 0 } }, { within: 9 }, { rcode: ['NOERROR'] }])
      expect(reasonOf(own, silent)).toMatch(/^fail: .* got no response$/);
    expect(reasonOf({ rcode: ['NONE'] }, silent)).toMatch(/^pass/);
  }
});

test('record data is compared whole, for any type', () => {
  const answers = [{ name: 'x.', type: 'MX', data: { preference: 10, exchange: 'Mail.X.' } }];
  expect(reasonOf({ answer: ['10 mail.x.'] }, ask(1, { answers }, 0.1, 'MX'))).toMatch(/^pass/);
  expect(reasonOf({ answer: ['20 mail.x.'] }, ask(1, { answers }, 0.1, 'MX'))).toMatch(/^fail/);
  const odd = [{ name: 'x.', type: 'UNKNOWN_65280', data: Buffer.from([1, 2]) }];
  expect(reasonOf({ answer: ['\\# 2 0102'] }, ask(1, { answers: odd }, 0.1, 'UNKNOWN_65280'))).toMatch(
    /^pass/,
  );
});

test('a capture that lacks a query, or times that are not whole, is a lab failure', () => {
  expect(() => read([{ count: 2 }], [ask(1)])).toThrow(/holds 1 of the 2 queries of "s0"/);
  expect(() => read([{}, {}], [], { times: [EPOCH] })).toThrow(LabFailure);
  expect(() => read([{}], [], { times: [EPOCH, EPOCH - 1] })).toThrow(/backwards/);
});

test('root bytes are those of both directions, with the root alone', () => {
  const [toRoot, elsewhere] = [send(1, NEW, '.', 'NS', GOOD), send(2, HELPER, 'x.', 'A')];
  const [{ fields }] = read([{ count: 1 }], [toRoot, elsewhere, ask(3)]);
  expect(fields.rootBytes).toBe(toRoot[0].dns.length + toRoot[1].dns.length);
});

describe('a truncated response', () => {
  const truncated = ask(1, { flags: dnsPacket.TRUNCATED_RESPONSE | AD });
  const retry = (reply) => ask(1.1, reply).map((message) => ({ ...message, tcp: true }));
  const fieldsOf = (traffic, step) =>
    read([{ count: 1, expect: { rcode: ['NOERROR'] }, ...step }], traffic)[0].fields;

  test('and its retry are one query, with the answer and the time of the retry', () => {
    const failed = fieldsOf([truncated, retry({ flags: SERVFAIL })]);
    expect(failed).toMatchObject({ result: 'fail', asked: 1, answered: 0, validated: 0, answerMs: 102 });
    expect(failed.rcodes).toEqual({ SERVFAIL: 1 });
    expect(fieldsOf([truncated, retry(GOOD)])).toMatchObject({ result: 'pass', asked: 1, answered: 1 });
  });

  test('is no answer if the retry got nothing, or never connected', () => {
    for (const traffic of [[truncated, retry(null)], [truncated]])
      expect(fieldsOf(traffic)).toMatchObject({
        rcodes: { NONE: 1 },
        reason: 'rcode: expected NOERROR, got TC, and no response over TCP',
      });
  });

  test('is TC under "transport: udp", and meets no other expectation', () => {
    const overUdp = (own) => fieldsOf([truncated], { transport: 'udp', expect: own });
    expect(overUdp({ rcode: ['TC'] })).toMatchObject({ result: 'pass', rcodes: { TC: 1 }, answered: 0 });
    for (const own of [
      { rcode: ['NOERROR'] },
      { rcode: ['NONE'] },
      { ad: true },
      { answers: { max: 0 } },
      { within: 1 },
    ])
      expect(overUdp(own)).toMatchObject({ result: 'fail', reason: expect.stringMatching(/got TC$/) });
  });
});

describe('an expectation that cannot fail', () => {
  const none = { min: 0, max: 0 };
  test.each([
    [{ 'root-queries': { min: 0 } }, 'at least 0', {}],
    [{ answered: { max: 1 } }, 'no more queries', {}],
    [{ rcode: [...RCODES, NO_RESPONSE] }, 'every code', {}],
    [{ answer: [] }, 'no record', {}],
    [{ 'root-queries': none }, 'no resolver runs', { before: true }],
    [{ 'root-queries': none }, 'no resolver runs', { variant: 'before-1' }],
    [{ 'priming-queries': none }, 'no time pass', { instant: true }],
    [{ 'root-tcp': none }, 'TCP cannot', { tcpBlocked: true }],
    [{ 'root-tcp': none }, 'TCP cannot', {}, { conditions: { tcp: 'blocked' } }],
    [{ 'old-address-queries': none }, 'no address that is old', {}, { hints: [NEW], published: [NEW, B] }],
  ])('earns no pass: %j, %s', (own, why, step, cell = {}) => {
    const [{ fields }] = read([{ count: 1, expect: own, ...step }], [ask(1)], cell);
    expect(fields).toMatchObject({ result: 'observed', reason: expect.stringContaining(why) });
  });

  test('takes nothing from one beside it that can', () => {
    const loose = { 'root-queries': { min: 0 } };
    expect(reasonOf({ ...loose, rcode: ['NOERROR'] }, ask(1))).toMatch(/^pass: .*cannot fail/);
    expect(reasonOf({ ...loose, rcode: ['REFUSED'] }, ask(1))).toBe(
      'fail: rcode: expected REFUSED, got NOERROR',
    );
  });

  test.each([{ 'root-tcp': none }, { 'old-address-queries': none }, { answered: { min: 1 } }])(
    'is not %j',
    (own) => {
      const [{ fields }] = read([{ count: 1, expect: own }], [ask(1)], { hints: [OLD], published: [NEW, B] });
      expect(fields.result).toBe('pass');
    },
  );
});

test('an address that only the hints name is a root address, and an old one', () => {
  const [{ fields }] = read([{}], [send(1, '198.32.64.12', '.', 'NS', null)], { hints: ['198.32.64.12'] });
  expect(fields).toMatchObject({ rootQueries: 1, oldAddressQueries: 1, byLetter: { a: 0, b: 0, other: 1 } });
});

test('an address is old from the end of the step that withdraws it', () => {
  const traffic = [1, 11].map((time) => send(time, B, 'x.', 'DS'));
  const rows = read([{ published: [NEW] }, { published: [NEW] }], traffic, { published: [NEW, B] });
  expect(rows.map(({ fields }) => fields.oldAddressQueries)).toEqual([0, 1]);
});

describe("the capture's size limit", () => {
  const traffic = [1, 2, 11].map((time) => send(time, NEW, '.', 'NS'));
  const lost = { captureLimited: true, captureLimitedAt: EPOCH + 5 };
  const judge = (
    range,
    resolver = { ...lost, captureGaps: [[EPOCH + 5, EPOCH + 9]] },
    analyzer = undefined,
  ) =>
    read([{ expect: { 'root-queries': range } }, { expect: { 'root-queries': { max: 1 } } }], traffic, {
      resolver,
      analyzer,
    });

  test('lets a count be judged only if more queries could not change the result', () => {
    expect(judge({ max: 1 })[0].fields).toMatchObject({
      result: 'fail',
      reason: expect.stringContaining('≥ 2'),
    });
    expect(judge({ min: 2 })[0].fields.result).toBe('pass');
    for (const range of [{ max: 2 }, { min: 3 }])
      expect(judge(range)[0].error).toMatch(/cannot be judged.*≥ 2/);
  });

  test('costs no other step its row', () => {
    const withOwnMetrics = stepAnalyzer({ columns: {}, measure: () => ({}) });
    for (const [flood, after] of [judge({ max: 2 }), judge({ min: 1 }, undefined, withOwnMetrics)]) {
      expect(flood).toMatchObject({ variant: 's0', captureLimited: true, error: expect.any(String) });
      expect(after).toMatchObject({ captureLimited: false, error: undefined, fields: { result: 'pass' } });
    }
  });

  test('holds to the end in results that record only the first loss', () => {
    expect(judge({ min: 1 }, lost).map(({ captureLimited }) => captureLimited)).toEqual([true, true]);
  });

  test('shows in tables as a lower bound', () => {
    const [{ fields }] = judge({ min: 1 });
    const [rootQueries, byLetter] = ['rootQueries', 'byLetter'].map((field) =>
      analyzerMeasure(stepAnalyzer(), field),
    );
    const row = { ...fields, captureLimited: true };
    expect([rootQueries.text(row), byLetter.text(row), rootQueries.text(fields)]).toEqual([
      '≥ 2',
      'a:≥2',
      '2',
    ]);
  });
});

test('a step that took much longer than its ticks says so', () => {
  const reasonFor = (every) =>
    read([{ every, jumps: [EPOCH, EPOCH + 5] }], [], { start: EPOCH })[0].fields.reason;
  expect([reasonFor(5), reasonFor(1)]).toEqual([
    null,
    expect.stringContaining('took 10 s of lab time, not 2'),
  ]);
});

test("an experiment's own metrics join each row", () => {
  const analyzer = stepAnalyzer({
    columns: { all: { title: 'all' } },
    measure: ({ sent }) => ({ all: sent.length }),
  });
  expect(read([{}], [send(1, HELPER, 'x.', 'A')], { analyzer })[0].fields).toMatchObject({
    all: 1,
    rootQueries: 0,
  });
});

test('`signed` looks at the answer, and for a denial at the authority section', () => {
  const denial = { flags: 3, authorities: [rrsig('.', 'NSEC')] };
  expect(reasonOf({ signed: true }, ask(1), ask(2, denial))).toMatch(/^pass/);
  const bare = { answers: [a('x.', '192.0.2.1')], authorities: [rrsig('.', 'NS')] };
  expect(reasonOf({ signed: true }, ask(1, bare))).toBe('fail: signed: expected true, got false');
});

test('`letters` counts each letter once, and cannot fail at their number', () => {
  const traffic = [ask(1), send(2, OLD, 'x.', 'A'), send(3, NEW, 'x.', 'A')];
  const resultOf = (range) => read([{ count: 1, expect: { letters: range } }], traffic)[0].fields;
  expect(resultOf({ min: 2 }).reason).toBe('letters: expected at least 2, got 1');
  expect([resultOf({ max: 1 }).result, resultOf({ max: 2 }).result]).toEqual(['pass', 'observed']);
});

test('a fault that has met no query is named in each later row, until it meets one', () => {
  const loss = { text: 'loss', addresses: [B] };
  const narrow = { text: 'mtu', addresses: [NEW], only: { tcp: false, mtu: 1280 } };
  const steps = [{ faults: [loss, narrow] }, { faults: [loss] }, {}];
  const rows = read(steps, [send(1, NEW, 'x.', 'A'), send(11, B, 'x.', 'A', null), send(21, B, 'x.', 'A')]);
  expect(rows.map(({ fields }) => [fields.faultQueries, fields.reason])).toEqual([
    [{ loss: 0, mtu: 0 }, 'loss, mtu met no query'],
    [{ loss: 1, mtu: 0 }, 'mtu met no query'],
    [{ loss: 1, mtu: 0 }, 'mtu met no query'],
  ]);
});
