import { expect, test } from 'vitest';
import { askEach } from './steps.ts';

/** What the client on the gateway is told to do: a lane for each resolver. */
async function lanesOf(step, failed = []) {
  const resolvers = [3, 4, 5, 6].map((host) => ({ name: `r${host}`, address: { 4: `172.20.0.${host}` } }));
  const lanes = [];
  const alive = resolvers.filter(({ name }) => !failed.includes(name));
  await step.run({ alive, until: (promise) => promise, client: { ask: (own) => lanes.push(...own) } });
  return lanes;
}

test('a test query has RD and AD but not DO, and 12 s to be answered', async () => {
  const [{ queries }] = await lanesOf(askEach([{ name: 'example.', type: 'A', pause: 5 }]));
  expect(queries).toEqual([{ name: 'example.', type: 'A', flags: ['rd', 'ad'], timeout: 12, pause: 5 }]);
});

test('starts are spread over the resolvers that are alive', async () => {
  const lanes = await lanesOf(askEach([{ name: 'example.', type: 'A' }], { spread: 3 }), ['r4']);
  expect(lanes.map(({ address, delay }) => `${address} ${delay}`)).toEqual([
    '172.20.0.3 0',
    '172.20.0.5 1',
    '172.20.0.6 2',
  ]);
});
