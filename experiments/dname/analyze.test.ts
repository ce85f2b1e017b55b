import { expect, test } from 'vitest';
import { LabFailure } from '../../analysis/analyzer.ts';
import {
  AD,
  ADDRESS,
  a,
  cname,
  exchange,
  fromClient,
  observe,
  rrsig,
  SERVFAIL,
} from '../../analysis/expectations/asked.fixture.ts';
import { ask, HELPER, NEW, RESOLVER, RUNS } from '../../analysis/results/folder.fixture.ts';
import { analyzer as dname } from './analyze.ts';

const NAMES = ['www.site', 'www.site', 'mail.site', 'www.plain'];
const tests = [
  ...NAMES.map((name) => ({ name: `${name}.variant.`, type: 'A', answer: ADDRESS })),
  { name: 'variant.', type: 'DNAME', answer: 'original.' },
];
const details = { signed: true, tlds: ['variant.', 'original.'], nameServers: ['ns.original.'] };
const DNAME = [{ name: 'variant.', type: 'DNAME', data: 'original.' }, rrsig('variant.', 'DNAME')];

const redirect = (name, ttl) => [...DNAME, cname(`${name}.variant.`, `${name}.original.`, ttl)];
const askRoot = (name) => exchange(RESOLVER, NEW, `${name}.variant.`, 'A', { answers: redirect(name, 500) });
const askHelper = (name, type = 'A') => exchange(RESOLVER, HELPER, `${name}.original.`, type);

/** A sound run, with `work` and `replies` changed by the number of the test query. */
function run({ work = {}, replies = {} } = {}) {
  const usual = [
    [...askRoot('site'), ...askHelper('www.site')],
    [],
    askHelper('mail.site'),
    askHelper('www.plain'),
  ];
  const traffic = NAMES.flatMap((name, number) => {
    const answers = [...redirect(name, [400, 398, 0, 0][number]), a(`${name}.original.`)];
    const reply = number in replies ? replies[number] : {};
    return fromClient(`${name}.variant.`, 'A', reply && { flags: number < 3 ? AD : 0, answers, ...reply }, {
      work: work[number] ?? usual[number],
    });
  });
  const direct = fromClient('variant.', 'DNAME', { answers: DNAME });
  const [finding] = dname.read(observe([...traffic, ...direct], { tests, details }));
  return { ...finding, shown: [dname.outcome(finding.fields), dname.grade(finding.fields)] };
}

test('each TTL and count is read from its own query', () => {
  const { fields, cause, shown } = run();
  expect(fields).toEqual({
    ...{
      rightAnswer: true,
      ad: true,
      adRight: true,
      dnamePassed: true,
      dnameSigned: true,
      dnameQuery: 'DNAME',
    },
    ...{ serverCnameTtl: 500, firstCnameTtl: 400, repeatCnameTtl: 398, siblingCnameTtl: 0 },
    ...{ repeatQueries: 0, siblingQueries: 1, rootQueries: 0 },
    ...{ firstRootQueries: 1, firstRootTcp: 0, otherRootQueries: 0 },
  });
  expect([cause, ...shown]).toEqual([undefined, 'right, AD', 'good']);
});

test('a resolver that goes back to the root is marked', () => {
  const work = { 1: askRoot('www.site'), 2: [...askRoot('mail.site'), ...askHelper('mail.site')] };
  const { fields, shown } = run({ work });
  expect(fields).toMatchObject({ repeatQueries: 1, siblingQueries: 2, rootQueries: 2 });
  expect(shown).toEqual(['right, AD, asks root', 'doubtful']);
});

test('the first look-up is charged its root queries for both TLDs, but not priming or other servers', () => {
  const first = [
    ...exchange(RESOLVER, NEW, '.', 'NS'),
    ...askRoot('www.site'),
    ...ask(NEW, 'www.site.variant.', 'A', {}, { tcp: true }),
    ...exchange(RESOLVER, NEW, 'original.', 'NS'),
    ...ask(HELPER, 'www.site.original.', 'A', {}, { tcp: true }),
  ];
  const { fields, shown } = run({ work: { 0: first } });
  expect(fields).toMatchObject({ firstRootQueries: 3, firstRootTcp: 1, rootQueries: 0 });
  expect(shown).toEqual(['right, AD, TCP', 'good']);
});

test("going back to the root for the TLD's other child is marked too", () => {
  const { fields, shown } = run({ work: { 3: askRoot('www.plain') } });
  expect(fields).toMatchObject({ rootQueries: 0, otherRootQueries: 1 });
  expect(shown).toEqual(['right, AD, asks root', 'doubtful']);
});

test('late priming and look-ups of name servers are not charged to the repeat', () => {
  const work = { 1: [...exchange(RESOLVER, NEW, '.', 'NS'), ...askHelper('ns', 'AAAA')] };
  expect(run({ work }).fields).toMatchObject({ repeatQueries: 0, rootQueries: 0 });
});

test('a DNAME that one answer lacks is not passed on', () => {
  const answers = [cname('www.site.variant.', 'www.site.original.'), a('www.site.original.')];
  const { fields } = run({ replies: { 1: { answers } } });
  expect(fields).toMatchObject({ rightAnswer: true, dnamePassed: false, dnameSigned: false });
});

test.each([
  [{ flags: SERVFAIL, answers: [] }, 'SERVFAIL'],
  [null, 'no answer'],
  [{ answers: redirect('mail.site', 1) }, 'NOERROR without the right answer'],
  [{ answers: [...DNAME, a('mail.site.original.')] }, 'NOERROR without the right answer'],
  [{ answers: [a('mail.site.variant.', '192.0.2.1')] }, 'NOERROR without the right answer'],
])('a wrong answer fails, with its cause (%#)', (reply, got) => {
  const { fields, cause, shown } = run({ replies: { 2: reply } });
  expect(fields).toMatchObject({ rightAnswer: false, adRight: null });
  expect([cause, ...shown]).toEqual([`mail.site.variant. A got ${got}`, 'fails', 'bad']);
});

test.each([
  [{ 3: { flags: AD } }, 'www.plain.variant. came with AD'],
  [{ 2: { flags: 0 } }, 'mail.site.variant. came without AD'],
])('AD in the wrong place is doubtful (%#)', (replies, expected) => {
  const { fields, cause, shown } = run({ replies });
  expect([fields.adRight, cause, shown[1]]).toEqual([false, expected, 'doubtful']);
});

test.each([
  ['another experiment', RUNS.green, {}, /lacks the test query www.site.variant/],
  ['no repeat', fromClient('www.site.variant.', 'A'), {}, /lacks the test query www.site.variant/],
  ['no details', [], { details: undefined }, /lacks the experiment's details/],
  ['no tests', [], { tests: [] }, /lacks a test query/],
])('a cell with %s is a lab failure', (_, traffic, more, message) => {
  const read = () => dname.read(observe(traffic, { tests, details, ...more }));
  expect(read).toThrow(LabFailure);
  expect(read).toThrow(message);
});
