import { expect, test } from 'vitest';
import { withLoad } from './summary.ts';
import { publishLoad, weighLoad } from './weigh.ts';

/** Gives a run for each count of root queries, out of 2,000 client queries. */
const runsOf = (name, resolver, counts, more = {}) =>
  counts.map((rootQueries) => ({
    family: resolver.split('-')[0],
    place: { scheme: more.scheme ?? '5.1', server: 'k', resolver, case: `${name} day`, context: '' },
    row: {
      ...{ experiment: 'x', case: name, variant: 'day', scheme: '5.1', server: 'k', resolver, status: 'ok' },
      ...{
        population: 'bind: 75%; unbound-1.17*: 25%',
        baseline: 'today',
        asked: 2000,
        rcodes: { NOERROR: 2000 },
      },
      ...{
        rootQueries,
        rootTcp: rootQueries / 10,
        rootBytes: 500 * rootQueries,
        rootByType: { A: rootQueries },
      },
      ...more,
    },
  }));

const TODAY = [...runsOf('today', 'bind-9.18.1', [200]), ...runsOf('today', 'unbound-1.17.1', [40])];
const BIND = runsOf('short', 'bind-9.18.1', [220]);
const loadOf = (runs) => weighLoad(runs).map(publishLoad).at(-1);
const summaryOf = (runs) => withLoad({ title: '', answer: '', body: [], notes: [] }, runs, runs);

test("the load is the resolvers' mean by weight, and any population's ratio lies between their own", () => {
  const runs = [...TODAY, ...BIND, ...runsOf('short', 'unbound-1.17.1', [300])];
  expect(loadOf(runs)).toMatchObject({
    ...{ case: 'short', rootQueries: 120, rootBytes: 60_000, tcpShare: 0.1, rootByType: { A: 120 } },
    ...{ ratio: 1.5, low: null, high: null, lowestRatio: 1.1, highestRatio: 7.5, covered: 1 },
  });
  expect(summaryOf(runs).answer).toBe(
    'short: 1.50 times the root queries of today, 10% over TCP; 1.10 to 7.50 under any other population.',
  );
});

test('a share is split among the releases that it matches, and one outside the population only widens the bounds', () => {
  const others = ['today', 'short'].flatMap((name, index) => [
    ...runsOf(name, 'bind-9.20.1', [[200, 100][index]]),
    ...runsOf(name, 'knot-5', [[10, 900][index]]),
  ]);
  const load = loadOf([...TODAY, ...BIND, ...runsOf('short', 'unbound-1.17.1', [40]), ...others]);
  expect(load).toMatchObject({ rootQueries: 65, lowestRatio: 0.5, highestRatio: 90 });
});

test('repeats give an interval', () => {
  const own = { population: 'bind: 100%' };
  const { ratio, low, high } = loadOf([
    ...runsOf('today', 'bind-9', [100, 100, 100], own),
    ...runsOf('short', 'bind-9', [190, 200, 210], own),
  ]);
  // The standard error is 2.887% of the mean, and Student's t for two degrees of freedom is 4.303.
  expect([ratio, low, high].map((one) => one.toFixed(3))).toEqual(['2.000', '1.766', '2.265']);
});

test.each([{ status: 'error', variant: undefined, asked: null }, { captureLimited: true }])(
  'a resolver without whole counts is left out on both sides, and the summary says so: %o',
  (more) => {
    const runs = [...TODAY, ...BIND, ...runsOf('short', 'unbound-1.17.1', [300], more)];
    expect(loadOf(runs)).toMatchObject({ ratio: 1.1, covered: 0.75 });
    expect(summaryOf(runs).notes[0]).toContain(
      'only 75% of the population has whole counts (not unbound-1.17.1)',
    );
  },
);

test('there is no figure if the client gave up on a resolver of the population', () => {
  const failed = runsOf('short', 'unbound-1.17.1', [900], { asked: 3, reason: 'the client gave up after 3' });
  const runs = [...TODAY, ...BIND, ...failed];
  expect(loadOf(runs)).toMatchObject({ rootQueries: null, ratio: null, tcpShare: null });
  expect(summaryOf(runs).notes[0]).toContain('had sent the root 300 queries for each');
});

test('a scheme is compared with the baseline under that scheme, or else with the only one', () => {
  const own = (name, scheme, count) => runsOf(name, 'bind-9', [count], { scheme, population: 'bind: 100%' });
  const [first, second] = [own('today', '5.1', 100), own('today', '5.3', 200)];
  expect(loadOf([...first, ...second, ...own('short', '5.3', 400)]).ratio).toBe(2);
  expect(loadOf([...first, ...own('short', '5.3', 400)]).ratio).toBe(4);
  expect(loadOf([...first, ...second, ...own('short', '5.4', 400)]).ratio).toBe(null);
});

test('a single repeat without whole counts is named too', () => {
  const unbound = [
    ...runsOf('short', 'unbound-1.17.1', [300]),
    ...runsOf('short', 'unbound-1.17.1', [9], { captureLimited: true }),
  ];
  const runs = [...TODAY, ...BIND, ...unbound];
  expect(loadOf(runs).ratio).toBe(1.5);
  expect(summaryOf(runs).notes[0]).toContain('some runs of unbound-1.17.1 had no whole counts');
});
