import { groupsOf, unique } from '../../common/collections.ts';
import type { Summary } from '../analyzer.ts';
import { cutShort } from '../report/notes.ts';
import type { Run } from '../results/row.ts';
import { placeNamer, spellRange } from '../summary/wording.ts';
import { asBlocks, plainTable } from '../tables/table.ts';
import { type WeighedLoad, weighLoad } from './weigh.ts';

const MOST_IN_ANSWER = 3;

/** A load with this share of failed client queries is that of a broken resolver. */
const MANY_FAILED = 0.01;

export const spellNumber = (number: number): string =>
  number.toLocaleString('en', number < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

export const spellRatio = (ratio: number): string =>
  ratio === Infinity
    ? 'any'
    : ratio > 0 && ratio < 0.01
      ? ratio.toPrecision(1)
      : ratio.toFixed(ratio < 10 ? 2 : 0);

const spellShare = (share: number) =>
  share > 0 && share < 0.005 ? 'under 1%' : `${Math.round(100 * share)}%`;

export const isBaseline = ({ runs, baseline }: WeighedLoad): boolean => baseline?.runs === runs;

/** Gives a function that names a load by what tells it from the others. */
export function loadNamer(loads: WeighedLoad[]): (load: WeighedLoad) => string {
  const name = placeNamer(loads.flatMap(({ runs }) => runs));
  const hasSteps = unique(loads.map(({ runs }) => runs[0].row.variant)).length > 1;
  return ({ runs: [run] }) => name(run, hasSteps) || (run.row.case ?? run.row.variant ?? '');
}

/** Gives the lowest and the highest ratio that any population of these resolvers could have. */
export const boundsOf = ({ ratios }: WeighedLoad): [number, number] => [
  Math.min(...ratios.map(({ ratio }) => ratio)),
  Math.max(...ratios.map(({ ratio }) => ratio)),
];

const spellInterval = ({ low, high }: WeighedLoad) =>
  low === null || high === null ? '' : ` (${spellRatio(low)} to ${spellRatio(high)})`;

const spellBounds = (load: WeighedLoad) =>
  load.ratios.length > 1 ? boundsOf(load).map(spellRatio).join(' to ') : '';

function describeLoad(load: WeighedLoad): string {
  const { rootQueries, ratio, tcpShare, failedShare } = load;
  if (rootQueries === null) return 'no figure';
  const amount =
    ratio === null || isBaseline(load)
      ? `${spellNumber(rootQueries)} root queries for 1,000 client queries`
      : `${spellRatio(ratio)} times the root queries of ${load.runs[0].row.baseline}${spellInterval(load)}`;
  const bounds = ratio === null || isBaseline(load) ? '' : spellBounds(load);
  const failed =
    Number(failedShare) >= MANY_FAILED
      ? `, while ${spellShare(Number(failedShare))} of the client's queries fail`
      : '';
  return `${amount}, ${spellShare(tcpShare ?? 0)} over TCP${failed}${bounds && `; ${bounds} under any other population`}`;
}

/** Lists what keeps a load from being the whole population's, or that of resolvers that work. */
function listDoubts(load: WeighedLoad): string[] {
  const { givenUp, leftOut, covered, failedShare, baseline, runs } = load;
  const who = (some: Run[]) => unique(some.map(({ place }) => place.resolver)).join(', ');
  const [first] = givenUp;
  const perQuery = first && spellNumber(Number(first.row.rootQueries) / Number(first.row.asked));
  if (first)
    return [
      `no figure, because the client gave up on ${who(givenUp)}, whose queries failed. Until then, ${first.place.resolver} had sent the root ${perQuery} queries for each`,
    ];
  return [
    covered < 0.999 &&
      `only ${spellShare(covered)} of the population ${leftOut.length > 0 ? `has whole counts (not ${who(leftOut)})` : 'ran'}, and the figures are of that part alone`,
    covered >= 0.999 &&
      leftOut.length > 0 &&
      `some runs of ${who(leftOut)} had no whole counts, and the figures leave those out`,
    Number(failedShare) >= MANY_FAILED && `${spellShare(Number(failedShare))} of the client's queries failed`,
    runs[0].row.baseline &&
      !baseline &&
      `no ratio, because the results have no single run of the baseline "${runs[0].row.baseline}" to compare with`,
  ].filter((doubt) => typeof doubt === 'string');
}

/** Puts the root load in front of a summary, if its runs have a population. `all` adds the runs that a filter hid. */
export function withLoad(summary: Summary, runs: Run[], all: Run[]): Summary {
  const shown = new Set(runs);
  const weighed = weighLoad(all);
  const loads = weighed.filter((load) => load.runs.some((run) => shown.has(run)));
  if (loads.length === 0) return summary;
  const nameOf = loadNamer(weighed);
  const change = ({ ratio }: WeighedLoad) => (ratio === null ? 0 : Math.abs(Math.log(ratio)));
  const others = loads.filter((load) => !isBaseline(load)).sort((a, b) => change(b) - change(a) || 0);
  const led = (others.length > 0 ? others : loads).slice(0, MOST_IN_ANSWER);
  const lines = loads.map((load) => [
    nameOf(load),
    isBaseline(load) ? 'baseline' : load.ratio === null ? '' : spellRatio(load.ratio) + spellInterval(load),
    isBaseline(load) ? '' : spellBounds(load),
    load.rootQueries === null ? 'no figure' : spellNumber(load.rootQueries),
    load.rootBytes === null ? '' : spellNumber(load.rootBytes / 1000),
    load.tcpShare === null ? '' : spellShare(load.tcpShare),
  ]);
  const heads = ['', 'ratio of queries', 'any population', 'queries', 'KB', 'over TCP'];
  const doubts = groupsOf(
    loads.flatMap((load) => listDoubts(load).map((text) => ({ load, text }))),
    ({ text }) => text,
  );
  const repeats = loads.flatMap((load) =>
    groupsOf(load.runs, ({ place }) => place.resolver).map(({ length }) => length),
  );
  const isJudged = runs.some(({ row }) => row.result === 'pass' || row.result === 'fail');
  const isUnsettled = runs.some(({ row }) => row.tickDependent);
  return {
    title: summary.title,
    answer: [
      ...led.map((load) => `${nameOf(load)}: ${describeLoad(load)}.`),
      others.length > led.length && 'The other changes are smaller.',
      doubts.length > 0 && 'Some figures have limits, which follow the table.',
      isJudged ? summary.answer : isUnsettled && 'Some results are unsettled: they depend on the tick.',
    ]
      .filter(Boolean)
      .join(' '),
    body: [
      ...asBlocks([plainTable('Root load for 1,000 client queries', heads, lines)]),
      ...summary.body.filter(({ kind }) => isJudged && kind === 'verdicts'),
    ],
    notes: [
      ...doubts.map(
        (same) =>
          `${
            same.length < loads.length
              ? cutShort(
                  same.map(({ load }) => nameOf(load)),
                  6,
                ).join('; ')
              : 'Throughout'
          }: ${same[0].text}.`,
      ),
      `The population is an assumption, and no measurement: ${unique(runs.map(({ row }) => row.population)).join(', or ')}. "Any population" is any mix of the releases that ran.`,
      repeats.every((length) => length > 1)
        ? `How sure: the brackets hold a 95% interval across ${spellRange(repeats)} runs of each resolver. All runs had the same queries, so another workload may give another ratio.`
        : 'How sure: some figures rest on one run, and have no interval. --repeat 3 gives one.',
    ],
  };
}
