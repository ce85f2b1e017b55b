import { expect, test } from 'vitest';
import { LabFailure } from '../../analysis/analyzer.ts';
import {
  ADDRESS,
  a,
  exchange,
  FORWARDER,
  fromClient,
  ID,
  observe,
  rrsig,
  SERVFAIL,
  viaForwarder,
} from '../../analysis/expectations/asked.fixture.ts';
import { RESOLVER, RUNS } from '../../analysis/results/folder.fixture.ts';
import { analyzer as checkRepeat, verdictOf } from './analyze.ts';

const [ONE, TWO] = ['185.49.142.51', '185.49.142.52'];
const [zone, target, probe] = ['zone.', 'target.zone.', 'probe.zone.'];
const tests = ['valid.', 'bogus.'].map((name) => ({ name, type: 'A', answer: ADDRESS }));
const details = {
  zone,
  remover: [ONE, TWO],
  removes: true,
  answer: ADDRESS,
  forwarders: {},
  trials: { [ID]: [{ target, probe }] },
};
const REFUSED = { flags: SERVFAIL };
const UNSIGNED = { answers: [a(probe)] };
const SIGNED = { answers: [a(probe), rrsig(probe, 'A')] };

const KEY = { name: zone, type: 'DNSKEY', data: { flags: 257, algorithm: 8, key: Buffer.alloc(8) } };
const key = (reply = { answers: [KEY] }, time = undefined) =>
  exchange(RESOLVER, ONE, zone, 'DNSKEY', reply, { time });
const start = (from = RESOLVER, first = UNSIGNED) => [
  ...exchange(from, ONE, target, 'A', {}, { time: 10_000 }),
  ...exchange(from, ONE, probe, 'A', first),
];
const repeat = (after = 1, reply = SIGNED, to = TWO) =>
  exchange(RESOLVER, to, probe, 'A', reply, { time: 10_000 + after });

function run(work, { valid = { answers: [a('valid.')] }, bogus = REFUSED, ...more } = {}) {
  const traffic = [
    ...fromClient('valid.', 'A', valid),
    ...fromClient('bogus.', 'A', bogus),
    ...fromClient(target, 'A', { answers: [a(target)] }, { work }),
  ];
  const [{ fields, cause }] = checkRepeat.read(observe(traffic, { tests, details: { ...details, ...more } }));
  return { ...fields, cause, outcome: checkRepeat.outcome(fields), grade: checkRepeat.grade(fields) };
}

test('a query that is sent again before the answer came is a lab failure, not a repeat', () => {
  const [asked, answered] = exchange(RESOLVER, ONE, probe, 'A', UNSIGNED, { time: 10_000.1 });
  const [again, signed] = repeat(0.2);
  const work = [...start().slice(0, 2), asked, again, answered, signed, ...key()];
  expect(() => run(work)).toThrow(LabFailure);
  expect(() => run(work)).toThrow('asked again before it answered');
});

test('a repeat and a key make a validator', () => {
  expect(run([...start(), ...key(), ...repeat(4.9)])).toEqual({
    ...{
      verdict: 'validator',
      validates: true,
      verdictRight: true,
      trials: 1,
      repeatedTrials: 1,
      validatingTrials: 1,
    },
    ...{ dnskeyFetched: true, otherAddressTrials: 1, resolverRepeats: 1, resolvedTrials: 1 },
    ...{ outcome: 'validator', grade: 'good', cause: undefined },
  });
  expect(run([...start(), ...key(), ...repeat(1, SIGNED, ONE)])).toMatchObject({
    verdict: 'validator',
    otherAddressTrials: 0,
  });
});

test.each([
  ['no repeat', [...start(), ...key()], /in 0 of 1 trials$/],
  ['a repeat after 5 s', [...start(), ...key(), ...repeat(5.1)], /in 0 of 1 trials$/],
  ['a repeat that got no signature', [...start(), ...key(), ...repeat(1, UNSIGNED)], /in 0 of 1 trials$/],
  ['no key', [...start(), ...repeat()], /gave out no key/],
  ['a key query that failed', [...start(), ...key(REFUSED), ...repeat()], /gave out no key/],
  ['a key more than two hours old', [...key(undefined, 2000), ...start(), ...repeat()], /in 1 of 1 trials$/],
])('a validator with %s is missed', (_, work, cause) => {
  const result = run(work);
  expect(result).toMatchObject({
    verdict: 'non-validator',
    verdictRight: false,
    outcome: 'missed',
    grade: 'doubtful',
  });
  expect(result.cause).toMatch(cause);
});

test('the truth comes from the bogus name, not from the remover', () => {
  const bogus = { answers: [a('bogus.')] };
  expect(run(start(), { bogus })).toMatchObject({
    validates: false,
    outcome: 'non-validator',
    grade: 'good',
  });
  expect(run([...start(), ...key(), ...repeat()], { bogus })).toMatchObject({ outcome: 'false validator' });
  expect(run(start(), { valid: REFUSED })).toMatchObject({
    verdictRight: null,
    grade: 'bad',
    cause: 'valid. A got SERVFAIL',
  });
});

test('a resolver that never reaches the remover gets no verdict', () => {
  expect(run([])).toMatchObject({ verdict: null, trials: 0, outcome: 'unseen', grade: 'bad' });
});

test("a repeat that a forwarder's cache answers is not seen", () => {
  const work = [
    ...viaForwarder(probe, 'A', UNSIGNED, {
      work: [...start(FORWARDER), ...exchange(FORWARDER, ONE, zone, 'DNSKEY', { answers: [KEY] })],
    }),
    ...viaForwarder(probe, 'A', UNSIGNED),
  ];
  const result = run(work, { forwarders: { [ID]: 'forwarder-1' } });
  expect(result).toMatchObject({ outcome: 'missed', repeatedTrials: 0, resolverRepeats: 1 });
  expect(result.cause).toMatch(/asked its forwarder again in 1$/);
});

test('a trial starts with a query of any type for the target', () => {
  const work = [
    ...exchange(RESOLVER, ONE, target, 'DS', {}, { time: 10_000 }),
    ...exchange(RESOLVER, ONE, probe, 'A', UNSIGNED),
  ];
  expect(run([...work, ...key(), ...repeat()])).toMatchObject({ trials: 1, verdict: 'validator' });
});

test.each([
  [['do', 'cd'], /asked it with CD/],
  [['do'], /in 1 of 1 trials$/],
])('CD is blamed for a false validator only if the resolver set it: %s', (flags, cause) => {
  const work = [
    ...start(FORWARDER),
    ...exchange(FORWARDER, ONE, zone, 'DNSKEY', { answers: [KEY] }),
    ...exchange(FORWARDER, TWO, probe, 'A', SIGNED),
  ];
  const more = { forwarders: { [ID]: 'forwarder-1' }, bogus: { answers: [a('bogus.')] } };
  const result = run(viaForwarder(target, 'A', {}, { flags, work }), more);
  expect([result.outcome, result.cause]).toEqual(['false validator', expect.stringMatching(cause)]);
});

test('with the remover off, nothing gives a validator away', () => {
  const result = run([...start(RESOLVER, SIGNED), ...key()], { removes: false });
  expect(result).toMatchObject({
    verdict: 'non-validator',
    cause: 'the remover was off, and no probe was repeated',
  });
});

test.each([
  [10, 10, 'validator'],
  [10, 9, 'mixed'],
  [10, 2, 'mixed'],
  [9, 1, 'mixed'],
  [10, 1, 'non-validator'],
  [10, 0, 'non-validator'],
  [0, 0, null],
])('of %i trials, %i validating ones give %s', (trials, validating, verdict) => {
  expect(verdictOf(trials, validating)).toBe(verdict);
});

test.each([
  [/lacks the test query/, () => checkRepeat.read(observe(RUNS.green, { tests, details }))],
  [/lacks the trials/, () => run([], { trials: {} })],
  [/left the signature on/, () => run(start(RESOLVER, SIGNED))],
  [/was off, yet/, () => run(start(), { removes: false })],
])('a capture without the experiment is a lab failure: %s', (message, read) => {
  expect(read).toThrow(LabFailure);
  expect(read).toThrow(message);
});
