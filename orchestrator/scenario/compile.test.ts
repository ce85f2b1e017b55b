import { expect, test } from 'vitest';
import { explain } from '../../experiments/explain/scenario.ts';
import { EXPERIMENTS } from '../../experiments/index.ts';
import { labAddresses } from '../../zones/addresses.ts';
import { packagePath } from '../paths.ts';
import { loadStudy } from '../study/study.ts';
import { compileCases, compileText, FLAGS } from './compile.fixture.ts';
import { listLibrary } from './library.ts';
import { loadExperimentFile } from './load.ts';
import { completeDetails } from './record.ts';

const kindsOf = (actions) => actions.map(({ kind }) => kind).join(' ');

test.each([
  ...listLibrary().map(({ id, file }) => [id, file]),
  ['check', packagePath('experiments/check/experiment.yaml')],
])('the scenarios of the file %s are plain data', async (_, file) => {
  for (const scenario of await compileCases(await loadExperimentFile(file, FLAGS)))
    expect(structuredClone(scenario).actions).toEqual(scenario.actions);
});

test.each([...EXPERIMENTS, explain].map((one) => [one.id, one]))(
  'the scenarios of %s are plain data',
  async (_, experiment) => {
    const study = await loadStudy({ flags: { ...FLAGS, scheme: '5.1', server: 'k-nsd' } });
    for (const scenario of await compileCases({ experiment, study }))
      expect(structuredClone(scenario).actions).toEqual(scenario.actions);
  },
);

test('queries are a pattern whose size does not grow with their count', async () => {
  const { actions } = await compileText(
    'steps: [{ ask: probe }, { ask: [probe DS +do, example.], count: 2000, rate: 200, name: x }]',
  );
  const query = { flags: ['rd', 'ad'], timeout: 12 };
  expect(actions.findLast(({ kind }) => kind === 'ask').pattern).toEqual({
    queries: [
      { ...query, name: 'probe-{n}.', type: 'DS', flags: ['rd', 'ad', 'do'] },
      { ...query, name: 'example.', type: 'A' },
    ],
    ...{ count: 2000, interval: 0.005, first: 2, wrap: 2001 },
  });
});

test('a mark stands between all steps, and the first step begins before the resolvers start', async () => {
  const { beforeResolvers, actions } = await compileText(
    'before: [wait: 1s]\nsteps: [{ wait: 2s, name: x }, restart: cold]',
  );
  expect([kindsOf(beforeResolvers), kindsOf(actions)]).toEqual([
    'mark wait mark',
    'wait mark restart wait mark',
  ]);
});

test('a year is one action, which has the root signed anew every five days', async () => {
  const { actions } = await compileText('steps: [{ advance: 365d, every: 12h, ask: probe, name: x }]');
  expect(kindsOf(actions)).toBe('advance mark');
  expect(Object.keys(actions[0].before).map(Number)).toEqual(
    Array.from({ length: 72 }, (_, index) => 10 * (index + 1)),
  );
});

test('a fault on old addresses spares an address from before the zones give it, and takes in those that they retire', async () => {
  const { actions } = await compileText(
    'steps: [network: { addresses: old, loss: 100% }, { renumber: b, name: x }]',
  );
  const [retired, given] = [labAddresses(102)[0], labAddresses(152)[0]];
  const dropped = ({ kind, input }) =>
    kind === 'script' ? [retired, given].filter((one) => input.includes(one)) : kind;
  expect(actions.map(dropped)).toEqual([[given], 'mark', [], 'publish', [retired], 'mark']);
});

test('a fault on letters takes all of their addresses, and no others', async () => {
  const { actions } = await compileText(
    'steps: [{ network: { letters: [c, k], loss: 100%, family: 4 }, name: x }]',
  );
  expect(actions[0].input).toContain(
    'ip daddr { 192.33.4.12, 185.49.142.103, 193.0.14.129, 198.41.0.11, 185.49.142.111 } drop',
  );
});

test('the copy host starts with the root as the file has changed it', async () => {
  const { files } = await compileText('root: { records: new. TXT x }\nsteps: [{ copy: {}, name: x }]');
  expect(files['zones/copy/root.zone']).toMatch(/^new\.\t.*TXT/m);
});

test.each([
  ['root: { records: www.example. A 192.0.2.1 }', 'example.'],
  ['zones: { a: { records: www.b A 192.0.2.1 }, b.a: {} }', 'b.a.'],
  ['before: [copy: { records: example. MX 1 . }]', 'example.'],
])('%s is refused, since a delegation hides the record', async (keys, cut) => {
  await expect(compileText(`${keys}\nsteps: [{ wait: 0, name: x }]`)).rejects.toThrow(
    `since ${cut} is delegated`,
  );
});

test("a run's log completes the details, and leaves the scenario as it was", async () => {
  const scenario = await compileText('steps: [{ advance: 2h, every: 1h, name: x }]');
  const before = structuredClone(scenario.record);
  const marks = [
    { time: 1, jumps: [2, 3] },
    { time: 4, jumps: [] },
  ];
  expect(completeDetails(scenario, { marks, outputs: {} })).toMatchObject({
    times: [1, 4],
    steps: [{ jumps: [2, 3] }],
  });
  expect(scenario.record).toEqual(before);
});

test.each(['priming', 'check-repeat'])(
  "%s takes the longest wait, which is past a file's limit",
  async (id) => {
    const study = await loadStudy({ flags: { ...FLAGS, scheme: '5.1', server: 'k-nsd', wait: '3600' } });
    const [{ actions }] = await compileCases({ experiment: EXPERIMENTS.find((one) => one.id === id), study });
    expect(actions[0]).toEqual({ kind: 'wait', seconds: 3600 });
  },
);
