import { expect, test } from 'vitest';
import { parseMetricsCsv } from '../../analysis/results/metrics-csv.ts';
import { csvLines } from '../../analysis/tables/csv.ts';
import { printDefinition } from '../../orchestrator/definition/print.ts';
import { compileText } from '../../orchestrator/scenario/compile.fixture.ts';
import { mistakesIn, read } from '../../orchestrator/scenario/file.fixture.ts';

const END = '{ name: end, ask: probe }';
const file = (steps, head = '') => `${head}\nsteps: [${steps}, ${END}]`;
const LAND = 'zones: { land: { records: "www A 192.0.2.1", algorithm: 13, pad: 600 } }';

test.each([
  ['misbehave: { letters: a }', /say what the servers do/],
  ['misbehave: { truncate: false }', /say what the servers do/],
  ['misbehave: { rcode: REFUSED, answer: nodata }', /only one of rcode, answer and as/],
  ['misbehave: { letters: a, addresses: [192.0.2.1], tcp: reset }', /letters go only with/],
  ['misbehave: { addresses: [172.20.0.1], tcp: reset }', /no server can have that address/],
  ['misbehave: { addresses: [l-root], tcp: reset }', /list of IP addresses/],
  ['misbehave: { share: 30, tcp: reset }', /percent sign/],
  ['misbehave: { match: DS, tcp: reset }', /could mean a record type/],
  ['misbehave: { answer: "x. A 1.2.3" }', /answer: /],
  ['repeat: 21, steps: [{ misbehave: { tcp: reset } }]', /limit is 20 rules/],
  ['scheme: 5.3 }, { misbehave: { tcp: reset }', /"misbehave" does not reach/],
  ['zone: { sea: { keys: 2 } }', /sea\. is not one of "zones"/],
  ['zone: { land: { signing: unsigned } }', /"pad" is signed/],
  ['zone: {}', /Name a zone/],
])('{ %s } is refused', async (step, message) => {
  expect(await mistakesIn(file(`{ ${step} }`, LAND))).toEqual([expect.stringMatching(message)]);
});

test('every server is too many with all TLDs', async () => {
  const text = file('{ misbehave: { addresses: every-server, tcp: reset } }', 'tlds: all');
  expect(await mistakesIn(text)).toEqual([expect.stringContaining('too many servers')]);
});

test('the new steps read back from their YAML', async () => {
  const steps = `{ misbehave: { addresses: "2001:DB8:0::1", match: Web ns, share: 12.5%, answer: ["x. TXT a"] } },
    { zone: { land: { keys: 2, ds: wrong } } }, { clock: skewed }, { restart: warm, anchor-file: empty }`;
  const [{ definition }] = (await read(file(steps, LAND))).cases;
  expect(definition.steps[0].misbehave).toMatchObject({ addresses: ['2001:db8::1'], match: 'web. NS' });
  expect((await read(printDefinition(definition))).cases[0].definition).toEqual(definition);
});

const rulesIn = ({ actions }) =>
  actions.flatMap(({ kind, rules }) => (kind === 'rules' ? [rules.slice(1)] : []));

test('a query meets what breaks its path first, and of two answers the later', async () => {
  const rules = ['rcode: REFUSED', 'answer: nodata', 'truncate: true', 'edns: dropped'];
  const scenario = await compileText(file(rules.map((rule) => `{ misbehave: { ${rule} } }`)));
  const kinds = rulesIn(scenario)
    .at(-1)
    .map(({ action }) => action.kind);
  expect(kinds).toEqual(['drop', 'truncate', 'answer', 'refuse']);
});

test('a rule on old addresses follows a later renumbering', async () => {
  const steps = '{ misbehave: { letters: c, addresses: old, rcode: REFUSED } }, { renumber: c }';
  const covers = rulesIn(await compileText(file(steps))).map(([{ match }]) =>
    match.addresses.includes('185.49.142.103'),
  );
  expect([covers[0], covers.at(-1)]).toEqual([false, true]);
});

test("the root servers' A and AAAA records have their own TTLs, in the root and in their zone", async () => {
  const { files } = await compileText(file('{ wait: 0s }', 'ttl: { ns: 100, a: 20, aaaa: 30 }'));
  for (const zone of ['root.zone', 'root-servers.net.zone'])
    expect(files[`zones/${zone}`].match(/(?<=^a\.root-servers\.net\.\t)\d+/gm)).toEqual(['20', '30']);
  expect(files['zones/root.zone']).toMatch(/^\.\t100\tIN\tNS/m);
});

test("a zone's DS stays through changes until a step gives ds", async () => {
  const steps = ['keys: 2', 'signing: unsigned', 'signing: nsec, ds: true'];
  const text = file(
    steps.map((change) => `{ zone: { land: { ${change} } } }`),
    'zones: { land: {} }',
  );
  const states = (await compileText(text)).root.revisions.slice(1).map(({ zones: [zone] }) => zone);
  expect(states.map(({ ds, keys, dsOf = { keys } }) => [ds, dsOf.keys ?? 1])).toEqual([
    [true, 1],
    [true, 1],
    [true, 2],
  ]);
});

test('the counts of faults survive metrics.csv', () => {
  const faultQueries = { 'rule 1: { answer: "x. TXT \\"a\\"", letters: [ e, f ] }': 3 };
  const saved = csvLines([
    ['experiment', 'faultQueries'],
    ['x', faultQueries],
  ]);
  expect(parseMetricsCsv(saved)[0].faultQueries).toEqual(faultQueries);
});
