import type { Analyzer, Observation } from '../../analysis/analyzer.ts';
import { type StepFields, stepAnalyzer } from '../../analysis/expectations/analyzer.ts';
import { type ObservedStep, observeSteps } from '../../analysis/expectations/observe.ts';
import { heatSection, rangeHeat, shareHeat } from '../../analysis/report/heat-chart.ts';
import { groupBy, sum } from '../../common/collections.ts';
import { percent } from '../../common/count.ts';

/** The letters are in the order of their distance in experiment.yaml, the nearest first. */
const LETTERS = [...'mlkjihgfedcba'];
const NEAREST = 'm';

/** A resolver has moved on once this many root queries in a row go to other letters. */
const QUERIES_IN_A_ROW = 10;

type SelectionFields = ReturnType<typeof measure>;
type Fields = StepFields & SelectionFields;
type RootQueries = ObservedStep['toRoot'];

const shareOf = (all: RootQueries, test: (query: RootQueries[number]) => boolean) =>
  all.length > 0 ? Math.round((1000 * all.filter(test).length) / all.length) / 1000 : null;

/** Gives the letter that got more than half of the queries, if any did. */
const favouriteOf = (all: RootQueries): string | null =>
  [...groupBy(all, ({ letter }) => letter)].find(([, own]) => 2 * own.length > all.length)?.[0] ?? null;

/** Gives the seconds from the step's first root query until the resolver avoided the nearest letter. */
export function secondsToMoveOn(all: RootQueries): number | null {
  const start = all.find(
    (_, index) =>
      index + QUERIES_IN_A_ROW <= all.length &&
      all.slice(index, index + QUERIES_IN_A_ROW).every(({ letter }) => letter !== NEAREST),
  );
  return start && all[0] ? Math.round(10 * (start.query.time - all[0].query.time)) / 10 : null;
}

function measure({ variant, toRoot }: ObservedStep, observation: Observation) {
  const settled =
    variant === 'slowed' && observeSteps(observation).find((step) => step.variant === 'settled');
  const hasToMove = settled && observation.cell.case !== 'control' && favouriteOf(settled.toRoot) === NEAREST;
  const moveOnSeconds = hasToMove ? secondsToMoveOn(toRoot) : null;
  return {
    favourite: favouriteOf(toRoot),
    lettersUsed: new Set(toRoot.map(({ letter }) => letter)).size,
    nearestShare: shareOf(toRoot, ({ letter }) => letter === NEAREST),
    ipv6Share: shareOf(toRoot, ({ query }) => query.ip === 6),
    movedOn: hasToMove ? moveOnSeconds !== null : null,
    moveOnSeconds,
  };
}

const rootQueries = (rows: Fields[]) => sum(rows.map((row) => row.rootQueries));

const shares = heatSection<Fields>({
  title: "Each letter's share of the queries",
  about:
    'In the case `spread`, M is 5 ms away, and each letter to its right is farther, up to 300 ms. In the step `slowed`, M is 300 ms away too. The runs are pooled.',
  panel: (row) =>
    row.variant === 'settled' || (row.variant === 'slowed' && row.case !== 'control')
      ? `${row.case}, ${row.variant}`
      : undefined,
  columns: Object.fromEntries(
    LETTERS.map((letter) => [
      letter.toUpperCase(),
      (rows) => shareHeat(sum(rows.map(({ byLetter }) => byLetter[letter] ?? 0)), rootQueries(rows)),
    ]),
  ),
});

const inStep = (rows: (Fields & { variant?: string })[], step: string) =>
  rows.filter(({ variant }) => variant === step);

/** Makes a column with the range of one field over the runs of one step. */
const rangeIn =
  (step: string, field: 'lettersUsed' | 'ipv6Share' | 'answerMs', max: number, scale = 1) =>
  (rows: Fields[]) =>
    rangeHeat(
      inStep(rows, step).map(({ [field]: value }) => value && Math.round(scale * value)),
      max,
    );

const costs = heatSection<Fields>({
  title: 'What the choice costs',
  about:
    'The first four columns are for the step `settled`. A resolver "favours M" if M got most of its root queries. The last two are for the step `slowed`. A range runs from the lowest run to the highest.',
  panel: (row) => row.case,
  columns: {
    'favours M': (all) => {
      const rows = inStep(all, 'settled');
      const hits = rows.filter(({ favourite }) => favourite === NEAREST).length;
      return rows.length > 0 ? { text: `${hits} of ${rows.length}`, weight: hits / rows.length } : null;
    },
    letters: rangeIn('settled', 'lettersUsed', LETTERS.length),
    'IPv6 %': rangeIn('settled', 'ipv6Share', 100, 100),
    'median ms': rangeIn('settled', 'answerMs', 300),
    'slowed ms': rangeIn('slowed', 'answerMs', 300),
    'moves on, s'(rows) {
      if (rows.some(({ movedOn }) => movedOn === false)) return { text: 'not always', weight: 1 };
      const seconds = rows.map(({ moveOnSeconds }) => moveOnSeconds);
      return rangeHeat(seconds, 15);
    },
  },
});

export const analyzer: Analyzer<Fields> = {
  ...stepAnalyzer<SelectionFields>({
    columns: {
      favourite: { title: 'letter with most of the queries' },
      lettersUsed: { title: 'letters used' },
      nearestShare: { title: "M's share", text: ({ nearestShare }) => percent(nearestShare) },
      ipv6Share: { title: "IPv6's share", text: ({ ipv6Share }) => percent(ipv6Share) },
      movedOn: { title: 'left M after it slowed down' },
      moveOnSeconds: { title: 'seconds to leave M' },
    },
    measure,
    sections: [costs, { ...shares, terminal: () => [] }],
  }),
  outcome: ({ favourite }) =>
    favourite ? (favourite === NEAREST ? 'mostly M' : 'mostly another') : 'no favourite',
};
