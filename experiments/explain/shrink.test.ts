import { expect, test } from 'vitest';
import { DEFAULT_CONDITIONS } from '../../analysis/results/conditions.ts';
import { seededRandom } from '../../common/random.ts';
import { printDefinition, printStep } from '../../orchestrator/definition/print.ts';
import { read } from '../../orchestrator/scenario/file.fixture.ts';
import { applyChange } from './scenario.ts';
import { shrink } from './shrink.ts';

async function trialOf(text, conditions = {}) {
  const [{ definition }] = (await read(text)).cases;
  return { ...definition, conditions: { ...DEFAULT_CONDITIONS, ...conditions } };
}

/** Shrinks with a model in the lab's place. `chanceOf` gives a trial's chance to fail, or nothing if it cannot run. */
async function shrinkBy(chanceOf, trial, { seed = 1, runs = 16, ...options } = {}) {
  const random = seededRandom(seed);
  const measure = async (trials, times) =>
    trials.map((one) => {
      const chance = chanceOf(one);
      if (chance === undefined) return undefined;
      return {
        hits: Array.from({ length: times }, random).filter((draw) => draw < chance).length,
        runs: times,
      };
    });
  const rate = { hits: Math.round(runs * chanceOf(trial)), runs };
  const smallest = (await shrink(trial, { rate, measure, hasControl: true, ...options })).at(-1);
  return { smallest, steps: smallest.steps.map(printStep) };
}

const find = ({ steps }, holds) => steps.findIndex(holds);

const TWELVE = await trialOf(
  `
zones: { shop: { records: www A 192.0.2.1 }, land: { signing: nsec3, ttl: 60 } }
ttl: { ns: 10 }
steps:
  - ask: example. A
  - wait: 2s
  - freeze: [a, b, c, d]
  - { ask: www.shop. A, count: 3 }
  - renumber: [b]
  - network: { letters: [e], delay: 10ms }
  - advance: 40d
  - network: clear
  - restart: warm
  - wait: 1s
  - ask: example2. A
  - { name: last, ask: [probe, land. SOA], count: 64, expect: { rcode: NOERROR } }`,
  { tcp: 'blocked', delay: 30 },
);

/** It fails if C is frozen for 14 days or more, and `land` exists and is asked for. */
function failsTwelve(trial) {
  if (
    trial.steps.some((step) => !Object.keys(step).some((key) => !['name', 'expect', 'count'].includes(key)))
  )
    return undefined;
  const frozen = find(trial, ({ freeze }) => freeze?.includes('c'));
  const expired = find(trial, ({ advance }) => advance?.seconds >= 14 * 86_400);
  const asks = trial.steps.at(-1).ask?.some(({ name }) => name === 'land.');
  return Number(Boolean(frozen >= 0 && expired > frozen && asks && trial.zones?.land));
}

test('of twelve steps the three that matter stay, with the letter, the zone and the time that they need', async () => {
  const { smallest, steps } = await shrinkBy(failsTwelve, TWELVE);
  expect(steps).toEqual(['freeze: [ c ]', 'advance: 20d', 'ask: [ land. SOA ], count: 1']);
  expect(smallest).toMatchObject({ conditions: DEFAULT_CONDITIONS });
  expect([smallest.zones, smallest.ttl]).toEqual([{ land: {} }, undefined]);
});

test('a failure of one run in four survives, though many cuts make it rarer without ending it', async () => {
  const chanceOf = (trial) => {
    const fails = failsTwelve(trial);
    const enough = Math.min(1, (trial.steps.at(-1).count ?? 1) / 64);
    return fails && 0.25 * enough * (trial.conditions.delay ? 1 : 0.1);
  };
  const results = [];
  for (let seed = 1; seed <= 10; seed++) results.push(await shrinkBy(chanceOf, TWELVE, { seed, runs: 64 }));
  const chances = results.map(({ smallest }) => chanceOf(smallest));
  expect(chances.filter((chance) => chance >= 0.125).length).toBeGreaterThanOrEqual(9);
  expect(Math.min(...chances)).toBeGreaterThan(0.05);
  expect(results.filter(({ steps }) => steps.length === 3).length).toBeGreaterThanOrEqual(8);
});

test('of two steps that would each do, one stays', async () => {
  const trial = await trialOf('steps: [{ renumber: a }, { renumber: b }, { name: x, wait: 1s }]');
  const { steps } = await shrinkBy(
    (one) => (one.steps.at(-1).wait && one.steps.some((s) => s.renumber) ? 1 : 0),
    trial,
  );
  expect(steps).toEqual(['renumber: [ b ]', 'wait: 1s']);
});

test('the end of a fault stays whole while the fault does', async () => {
  const trial = await trialOf('steps: [{ freeze: [a, b] }, { thaw: [a, b] }, { name: x, ask: probe }]');
  const { steps } = await shrinkBy(
    (one) => (one.steps[0].freeze?.length && one.steps.at(-1).ask ? 1 : 0),
    trial,
  );
  expect(steps).toEqual(['freeze: [ b ]', 'thaw: [ a, b ]', 'ask: [ probe A ]']);
});

test('rules, zones and clocks are cut like other steps, but no repair goes while its fault stays', async () => {
  const trial = await trialOf(`
zones: { land: { records: www A 192.0.2.1 } }
anchor: { mode: managed }
steps:
  - misbehave: { letters: [e, f], match: land., strip: [glue, signatures], share: 30% }
  - zone: { land: { signing: bogus, ttl: 60 } }
  - clock: skewed
  - { restart: warm, anchor-file: empty }
  - clock: correct
  - zone: { land: { signing: nsec } }
  - { name: x, ask: www.land. }`);
  const chanceOf = ({ steps }) =>
    Number(
      Boolean(
        steps.some(
          ({ misbehave }) => misbehave?.letters.includes('f') && misbehave.strip?.includes('glue'),
        ) &&
          steps.some(({ zone }) => zone?.land?.signing === 'bogus') &&
          steps.at(-1).ask,
      ),
    );
  const { smallest, steps } = await shrinkBy((one) => (one.zones ? chanceOf(one) : undefined), trial);
  expect(steps).toEqual([
    'misbehave: { letters: [ f ], match: land., share: 30%, strip: [ glue ] }',
    'zone: { land: { signing: bogus } }',
    'zone: { land: { signing: nsec } }',
    'ask: [ www.land. A ]',
  ]);
  const { conditions, ...definition } = smallest;
  expect((await trialOf(printDefinition(definition))).steps).toEqual(smallest.steps);
});

test('without a control, a cut is refused if it makes the step fail whatever came before', async () => {
  const trial = await trialOf(
    'steps: [{ ask: new. }, { root: { records: new. TXT x } }, { name: x, ask: new. }]',
  );
  const chanceOf = ({ steps }) => {
    if (!steps.every(({ ask, root }) => ask ?? root?.records)) return undefined;
    const [isCached, exists] = [steps.length > 1 && steps[0].ask, steps.some(({ root }) => root)];
    return isCached || !exists ? 1 : 0;
  };
  expect((await shrinkBy(chanceOf, trial, { hasControl: false })).steps).toHaveLength(3);
});

test('a workload gets fewer queries over less time, and loses the servers of TLDs that it does not need', async () => {
  const trial = await trialOf(`
tlds: all
steps: [{ name: x, workload: { mix: { junk: 100% }, count: 20000, over: 24h } }]`);
  const chanceOf = ({ steps: [{ workload }] }) =>
    Number(Boolean(workload?.mix?.junk && workload.count >= 100 && workload.over >= 3000));
  const { smallest, steps } = await shrinkBy(chanceOf, trial);
  expect(steps).toEqual(['workload: { mix: { junk: 100% }, count: 156, over: 1h }']);
  expect(smallest.tlds).toBeUndefined();
});

test('a step whose count was too low keeps its queries', async () => {
  const trial = await trialOf('steps: [{ name: x, ask: probe, count: 20 }]');
  expect((await shrinkBy(() => 1, trial, { whole: 'x' })).steps).toEqual(['ask: [ probe A ], count: 20']);
});

test("a change keeps the file's own settings, and outlasts its clearing of faults", async () => {
  const trial = await trialOf(`
resolver-options: { edns-size: 512 }
before: [{ network: { loss: 50% } }]
steps: [{ network: clear }, { name: x, ask: probe }]`);
  expect(applyChange('no-minimisation', trial)['resolver-options']).toEqual({
    'edns-size': 512,
    minimise: false,
  });
  expect(applyChange('other-config', trial).conditions.config).toBe('stock');
  const { before, steps } = applyChange('ipv4-only', trial);
  const noRoute = 'network: { route: none, family: 6 }';
  expect([...before, ...steps].map(printStep)).toEqual([
    ...[noRoute, 'network: { loss: 50% }'],
    ...['network: clear', noRoute, 'ask: [ probe A ]'],
  ]);
});
