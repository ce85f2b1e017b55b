import { expect, test } from 'vitest';
import { LabFailure } from '../../analysis/analyzer.ts';
import {
  AD,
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
import { HELPER, RESOLVER, RUNS } from '../../analysis/results/folder.fixture.ts';
import { analyzer as validation } from './analyze.ts';

const zones = { valid: 'valid.example.', unsigned: 'unsigned.example.', bogus: 'bogus.example.' };
const host = (kind) => `www.${zones[kind]}`;
const tests = Object.keys(zones).map((kind) => ({ name: host(kind), type: 'A', answer: ADDRESS }));
const plain = (kind, flags = 0) => ({ flags, answers: [a(host(kind))] });
const signed = (kind, flags = 0) => ({ flags, answers: [a(host(kind)), rrsig(host(kind), 'A')] });
const REFUSED = { flags: SERVFAIL };

const chain = (from, kind) => [
  ...exchange(from, HELPER, host(kind), 'A', {}, { flags: ['do', 'cd'] }),
  ...['DS', 'DNSKEY'].flatMap((type) => exchange(from, HELPER, zones[kind], type)),
];

function run({ flags = ['do'], sent = flags, replies, work = {}, forwarders = {} } = {}) {
  const all = { valid: signed('valid', AD), unsigned: plain('unsigned'), bogus: REFUSED, ...replies };
  const traffic = Object.keys(zones).flatMap((kind) =>
    fromClient(host(kind), 'A', all[kind], { flags: sent, work: work[kind] }),
  );
  const [finding] = validation.read(
    observe(traffic, { tests, details: { forwarders, trials: [{ flags, zones }] } }),
  );
  return { ...finding, shown: [validation.outcome(finding.fields), validation.grade(finding.fields)] };
}

test('a validator refuses the bogus name, and each zone is charged its own queries', () => {
  const bogus = [
    ...chain(RESOLVER, 'bogus'),
    ...chain(RESOLVER, 'bogus'),
    ...exchange(RESOLVER, HELPER, 'example.', 'DNSKEY'),
  ];
  const { variant, fields, shown } = run({ work: { valid: chain(RESOLVER, 'valid'), bogus } });
  expect(fields).toEqual({
    ...{ validates: true, followsFlags: true, validRcode: 'NOERROR', validAd: true, validSignatures: true },
    ...{ unsignedRcode: 'NOERROR', unsignedAd: false, unsignedSignatures: false },
    ...{ bogusRcode: 'SERVFAIL', bogusAd: false, bogusSignatures: false },
    ...{ dsFetched: true, dnskeyFetched: true, looksValidating: true, upstreamFlags: 'DO CD' },
    ...{ validQueries: 3, bogusQueries: 6, bogusServerQueries: 6 },
  });
  expect([variant, ...shown]).toEqual(['DO', 'refuses AD sig', 'good']);
});

test('fetching keys is not validating', () => {
  const replies = { valid: plain('valid'), bogus: plain('bogus') };
  const { variant, fields, shown } = run({ flags: [], replies, work: { valid: chain(RESOLVER, 'valid') } });
  expect(fields).toMatchObject({ validates: false, looksValidating: true });
  expect([variant, ...shown]).toEqual(['no flags', 'accepts', 'neutral']);
});

test.each([
  [{ valid: REFUSED }, 'www.valid.example. A got SERVFAIL'],
  [{ unsigned: REFUSED }, 'www.unsigned.example. A got SERVFAIL'],
  [{ bogus: null }, 'www.bogus.example. A got no answer'],
  [{ bogus: { flags: 3 } }, 'www.bogus.example. A got NXDOMAIN'],
])('a resolver that fails is not said to validate (%#)', (replies, expected) => {
  const { fields, cause, shown } = run({ replies });
  expect([fields.validates, cause, ...shown]).toEqual([null, expected, 'fails', 'bad']);
});

test.each([
  ['the bogus name came with AD', ['do'], { bogus: signed('bogus', AD) }],
  ['the unsigned name came with AD', ['do'], { unsigned: plain('unsigned', AD) }],
  ['the bogus name was refused despite CD', ['do', 'cd'], {}],
  ['AD was set without DO or AD in the query', [], { valid: plain('valid', AD) }],
  ['signatures came without DO', ['ad'], {}],
  ['signatures were missing despite DO', ['do', 'cd'], { bogus: plain('bogus') }],
])('%s', (expected, flags, replies) => {
  const { fields, cause, shown } = run({ flags, replies });
  expect([fields.followsFlags, cause, shown[1]]).toEqual([false, expected, 'doubtful']);
});

const forwarders = { [ID]: 'forwarder-1' };
const forwarded = (kind, work = chain(FORWARDER, kind)) =>
  viaForwarder(host(kind), 'A', {}, { flags: [], work });

test("a forwarder's queries are the server's view, and not the resolver's", () => {
  const { fields } = run({ forwarders, work: { valid: forwarded('valid'), bogus: forwarded('bogus') } });
  expect(fields).toMatchObject({ dsFetched: false, dnskeyFetched: false, looksValidating: true });
  expect(fields).toMatchObject({ upstreamFlags: 'no flags', bogusQueries: 1, bogusServerQueries: 3 });
});

test.each([
  [
    /lacks the test query/,
    () =>
      validation.read(
        observe(RUNS.green, { tests, details: { forwarders: {}, trials: [{ flags: [], zones }] } }),
      ),
  ],
  [/had DO AD, not DO/, () => run({ sent: ['do', 'ad'] })],
  [/itself, not its forwarder/, () => run({ forwarders, work: { valid: chain(RESOLVER, 'valid') } })],
  [/passed no query on/, () => run({ forwarders, work: { valid: forwarded('valid', []) } })],
])('a capture without the experiment is a lab failure: %s', (message, read) => {
  expect(read).toThrow(LabFailure);
  expect(read).toThrow(message);
});
