import { expect, test } from 'vitest';
import { measure } from './measure.ts';
import { noteWithheld, withholdUndercounts } from './short-timers.ts';
import { SECTIONS, summarize } from './summary.ts';

const exchange = (transport, size, { type = 'DNSKEY', tc = false } = {}) => ({
  query: { name: '.', type, transport, size: 40 },
  response: size && { size, flags: { tc }, answer: { signatures: 2 } },
});

test('a truncated or lost answer counts as a query, and not as a whole answer', () => {
  const toRoot = [
    exchange('tcp', 1425),
    exchange('udp', 1000, { tc: true }),
    exchange('udp', undefined),
    exchange('tcp', 1097, { type: 'NS' }),
  ];
  expect(measure({ asked: [{}, {}], toRoot, ticks: [{ toRoot }, { toRoot: toRoot.slice(3) }] })).toEqual({
    ...{ dnskeyTcp: 1, dnskeyAnswers: 1, dnskeyBytes: 2545, dnskeyTcpBytes: 1465 },
    ...{ dnskeyPerQuery: 1.5, dnskeyBytesPerQuery: 1272.5, dnskeyTicks: 1, dnskeySize: 1425 },
  });
  expect(measure({ asked: [], toRoot, ticks: [] })).toMatchObject({
    dnskeyPerQuery: null,
    dnskeyBytesPerQuery: null,
  });
});

/** Gives the runs of one resolver at one pace, with these DNSKEY queries before and after. Half of those after use TCP. */
const runsOf = (resolver, counts, { pace = 'fast', name = 'old-static', ...own } = {}) =>
  ['before', 'after'].map((phase, index) => ({
    place: { resolver, scheme: '5.1', server: 'k-nsd', context: '', case: `${name} ${phase}: ${pace}` },
    row: {
      ...{ status: counts[index] === null ? 'error' : 'ok', case: name, variant: `${phase}: ${pace}` },
      ...{ repeat: 1, asked: 10, failed: 10, labSeconds: 2 * 86_400 },
      ...{ dnskeyQueries: counts[index], dnskeyTcp: (index * counts[index]) / 2, ...own },
    },
  }));

const cellsOf = ({ table }) => table.rows.map(({ label, cells }) => [label, ...cells]);

test('the summary tells failing resolvers from the others', () => {
  const { answer, body } = summarize([
    ...runsOf('loud', [20, 480]),
    ...runsOf('silent', [50, 0]),
    ...runsOf('sound', [1, 4], { name: 'both-static', failed: 0 }),
  ]);
  expect(answer).toMatch(/0 to 24 times.* loud in `old-static`.* at most 1 in a step .* and 4 after/);
  expect(cellsOf(body[0])).toEqual([
    ['old-static', '2 to 5 → 0 to 48'],
    ['both-static', '0.1 → 0.4'],
  ]);
});

test('an idle step is counted by the day, and a repeat with a lab error is left out on both sides', () => {
  const [table] = SECTIONS[0].blocks([
    ...runsOf('one', [48, 96], { pace: 'idle', asked: 0 }),
    ...runsOf('one', [900, null], { pace: 'idle', asked: 0, repeat: 2 }),
  ]);
  expect(cellsOf(table)).toEqual([['one', '24 + 0 → 24 + 24']]);
});

test('one phase alone gives no ratio', () => {
  expect(summarize(runsOf('one', [26, null]))).toMatchObject({
    answer: expect.stringMatching(/^No step/),
    body: [],
  });
});

const BRIEF = { tickSeconds: 10, labSeconds: 60 };

test.each([
  [6, [null, 30, 60, 156]],
  [1, [120, 30, 60, 156]],
])('with DNSKEY queries in %i of 6 short idle ticks, the counts are %j', (dnskeyTicks, expected) => {
  const findings = [
    { variant: 'before: idle', fields: { tickSeconds: 3600, dnskeyQueries: 120 } },
    { variant: 'before: briefly idle', fields: { ...BRIEF, dnskeyQueries: 30, dnskeyTicks } },
    { variant: 'before: steady', fields: { ...BRIEF, dnskeyQueries: 60 } },
    { variant: 'after: idle', fields: { tickSeconds: 3600, dnskeyQueries: 156 } },
    { variant: 'after: briefly idle', fields: { ...BRIEF, dnskeyQueries: 0, dnskeyTicks: 0 } },
  ];
  const counts = withholdUndercounts(findings).map(({ fields }) => fields.dnskeyQueries);
  expect(counts).toEqual([...expected, 0]);
});

test('the idle day of a resolver with a short timer comes from its brief step, and a note says so', () => {
  const [{ fields: withheld }] = withholdUndercounts([
    { variant: 'before: idle', fields: { tickSeconds: 3600 } },
    { variant: 'before: briefly idle', fields: { ...BRIEF, dnskeyTicks: 6 } },
  ]);
  const runs = [
    ...runsOf('eager', [120, 156], { pace: 'idle', asked: 0, ...withheld }),
    ...runsOf('eager', [30, 60], { pace: 'briefly idle', asked: 0, ...BRIEF }),
    ...runsOf('patient', [48, 96], { pace: 'idle', asked: 0 }),
    ...runsOf('patient', [0, 0], { pace: 'briefly idle', asked: 0, ...BRIEF }),
  ];
  expect(cellsOf(SECTIONS[0].blocks(runs)[0])).toEqual([
    ['eager', '43200 + 0 → 43200 + 43200'],
    ['patient', '24 + 0 → 24 + 24'],
  ]);
  expect(noteWithheld(runs)).toEqual([expect.stringMatching(/, eager asked for the keys/)]);
});
