// A population turns the rows of several resolvers into one figure of root load, and a baseline into a ratio.

import { groupsOf, type Some, sum, unique } from '../../common/collections.ts';
import { GAVE_UP } from '../expectations/follow.ts';
import type { Row, Run } from '../results/row.ts';
import { mean, ratioInterval, type WeightedSamples, weightedMean } from '../statistics/ratio.ts';
import { weightsOf } from './population.ts';

/** This is the root load of one step, in one scheme, server and case. Counts are for 1,000 client queries. */
export interface WeighedLoad {
  runs: Some<Run>;
  baseline?: WeighedLoad;
  /** This share of the population has a resolver with whole counts, both here and in the baseline. */
  covered: number;
  /** The lab failed for these runs of the population, or their counts are not whole. */
  leftOut: Run[];
  /** The client gave up on these resolvers of the population. Their load is unknown, and so is the whole. */
  givenUp: Run[];
  /** These are null if the load is unknown. */
  rootQueries: number | null;
  rootBytes: number | null;
  tcpShare: number | null;
  /** This share of the client's queries got neither NOERROR nor NXDOMAIN. */
  failedShare: number | null;
  byLetter: Record<string, number>;
  byType: Record<string, number>;
  ratio: number | null;
  low: number | null;
  high: number | null;
  /** Each resolver has a ratio of its own. Any population of them has one between the lowest and the highest. */
  ratios: { resolver: string; ratio: number }[];
}

const countsIn = (row: Row, field: string) => Object(row[field]) as Record<string, number>;
const hasGivenUp = ({ row }: Run) => String(row.reason).includes(GAVE_UP);
const isWhole = (run: Run) => run.row.status === 'ok' && !run.row.captureLimited && !hasGivenUp(run);
const countFailed = (row: Row) =>
  Number(row.asked) - (countsIn(row, 'rcodes').NOERROR ?? 0) - (countsIn(row, 'rcodes').NXDOMAIN ?? 0);

const perThousand = (runs: Run[], resolver: string, count: (row: Row) => unknown): number[] =>
  runs
    .filter((run) => run.place.resolver === resolver && isWhole(run))
    .map(({ row }) => (1000 * Number(count(row) ?? 0)) / Number(row.asked));

const queriesOf = ({ rootQueries }: Row) => rootQueries;

function weigh(runs: Some<Run>, baseline?: WeighedLoad): WeighedLoad {
  const population = String(runs[0].row.population);
  const all = groupsOf(runs, ({ place }) => place.resolver).map(([first]) => first);
  const isMeasured = ({ place }: Run) =>
    [runs, baseline?.runs ?? runs].every((own) => perThousand(own, place.resolver, queriesOf).length > 0);
  const measured = all.filter(isMeasured);
  const { weights, covered } = weightsOf(population, measured);
  const wanted = weightsOf(population, all).weights;
  const members = all.filter((_, index) => wanted[index]);
  const isMember = (run: Run) => members.some(({ place }) => place.resolver === run.place.resolver);
  const givenUp = runs.filter((run) => hasGivenUp(run) && isMember(run));
  const isKnown = covered > 0 && givenUp.length === 0;

  const sample = (count: (row: Row) => unknown, own = runs): WeightedSamples =>
    measured
      .map(({ place }, index) => ({
        weight: weights[index] ?? 0,
        values: perThousand(own, place.resolver, count),
      }))
      .filter(({ weight }) => weight > 0);
  const figure = (count: (row: Row) => unknown) => (isKnown ? weightedMean(sample(count)) : null);
  const byKey = (field: string) => {
    const keys = isKnown ? unique(runs.flatMap(({ row }) => Object.keys(countsIn(row, field)))).sort() : [];
    return Object.fromEntries(keys.map((key) => [key, figure((row) => countsIn(row, field)[key]) ?? 0]));
  };
  const rootQueries = figure(queriesOf);
  const before = baseline && baseline.rootQueries !== null ? sample(queriesOf, baseline.runs) : [];
  const ratio = rootQueries !== null && weightedMean(before) > 0 ? rootQueries / weightedMean(before) : null;
  const interval = ratio === null ? undefined : ratioInterval(sample(queriesOf), before);
  const [low = null, high = null] = interval && baseline?.runs === runs ? [1, 1] : (interval ?? []);
  const ratioOf = ({ place: { resolver } }: Run) => {
    const [now = 0, earlier = 0] = [runs, baseline?.runs ?? []].map((own) =>
      mean(perThousand(own, resolver, queriesOf)),
    );
    return now + earlier > 0 ? [{ resolver, ratio: now / earlier }] : [];
  };
  return {
    ...{ runs, baseline, covered, givenUp, rootQueries, ratio, low, high },
    leftOut: runs.filter((run) => isMember(run) && !(isWhole(run) && isMeasured(run)) && !hasGivenUp(run)),
    rootBytes: figure(({ rootBytes }) => rootBytes),
    tcpShare: rootQueries && Number(figure(({ rootTcp }) => rootTcp)) / rootQueries,
    failedShare: figure((row) => countFailed(row) / 1000),
    ...{ byLetter: byKey('byLetter'), byType: byKey('rootByType') },
    ratios: ratio === null ? [] : measured.flatMap(ratioOf),
  };
}

/** Of the baseline's runs of the same step, those are meant that share the most with these. A tie gives none. */
function findBaseline([{ row, place }]: Some<Run>, steps: Some<Run>[]): Some<Run> | undefined {
  const own = steps.filter(
    ([other]) => other.row.experiment === row.experiment && other.row.variant === row.variant,
  );
  const ofCase = own.filter(([other]) => other.row.case === row.baseline);
  const named = ofCase.length > 0 ? ofCase : own.filter(([other]) => other.row.scheme === row.baseline);
  // An earlier definition may have had another workload.
  const edition = ({ context }: Run['place']) => /earlier definition \d+$/.exec(context)?.[0];
  const candidates = named.filter(([other]) => edition(other.place) === edition(place));
  const likeness = ([other]: Some<Run>) =>
    sum(
      (['case', 'scheme', 'server', 'context'] as const).map((axis) =>
        Number(other.place[axis] === place[axis]),
      ),
    );
  const best = candidates.filter((one) => candidates.every((other) => likeness(one) >= likeness(other)));
  return best.length === 1 ? best[0] : undefined;
}

/** Gives the load of each step that sent queries, in the runs that have a population. */
export function weighLoad(runs: Run[]): WeighedLoad[] {
  const placeOf = ({ row, place }: Run) => [
    row.experiment,
    row.case,
    place.scheme,
    place.server,
    place.context,
  ];
  const steps = groupsOf(
    runs.filter(({ row }) => row.population),
    placeOf,
  ).flatMap((own) => {
    // A run that broke as a whole has one row, of no step.
    const broken = own.filter(({ row }) => row.variant === undefined);
    return groupsOf(own, ({ row }) => [row.variant])
      .filter((step) => step.some(({ row }) => Number(row.asked) > 0))
      .map((step): Some<Run> => [...step, ...broken]);
  });
  return steps.map((step) => {
    const baseline = findBaseline(step, steps);
    return weigh(step, baseline && weigh(baseline));
  });
}

/** Gives an entry of `load` in metrics.json. */
export function publishLoad({ runs: [{ row, place }], ratios, ...load }: WeighedLoad) {
  const { rootQueries, rootBytes, tcpShare, ratio, low, high, byLetter, byType, covered, failedShare } = load;
  const own = ratios.map((one) => one.ratio).filter(Number.isFinite);
  const isBounded = own.length > 0 && own.length === ratios.length;
  return {
    ...{ experiment: row.experiment, scheme: row.scheme, server: row.server, case: row.case ?? null },
    ...{ variant: row.variant, context: place.context, rootQueries, rootBytes, tcpShare, ratio, low, high },
    ...{
      lowestRatio: own.length > 0 ? Math.min(...own) : null,
      highestRatio: isBounded ? Math.max(...own) : null,
    },
    ...{ byLetter, rootByType: byType, failedShare, covered },
  };
}
