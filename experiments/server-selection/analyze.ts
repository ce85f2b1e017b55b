import { type Analyzer, LabFailure, type Observation } from '../../analysis/analyzer.ts';
import { type StepFields, stepAnalyzer } from '../../analysis/expectations/analyzer.ts';
import { type ObservedStep, observeSteps } from '../../analysis/expectations/observe.ts';
import { heatSection, rangeHeat, shareHeat } from '../../analysis/report/heat-chart.ts';
import { groupBy, sum } from '../../common/collections.ts';

/** As in experiment.yaml, the nearest first. */
const LETTERS = [...'mlkjihgfedcba'];
const NEAREST = 'm';

/** A resolver has moved on once this many root queries in a row go to other letters. */
const STREAK = 10;

interface Choice {
  favourite: string | null;
  lettersUsed: number;
  nearestShare: number | null;
  ipv6Share: number | null;
  movedOn: boolean | null;
  moveOnSeconds: number | null;
}

type Fields = StepFields & Choice;
type RootQueries = ObservedStep['toRoot'];

const shareOf = (all: RootQueries, test: (query: RootQueries[number]) => boolean) =>
  all.length > 0 ? Math.round((1000 * all.filter(test).length) / all.length) / 1000 : null;

/** The letter that got more than half of the queries, if any did. */
const favouriteOf = (all: RootQueries): string | null =>
  [...groupBy(all, ({ letter }) => letter)].find(([, own]) => 2 * own.length > all.length)?.[0] ?? null;

/** From the step's first root query to the first of a streak that avoids the nearest letter. */
export function secondsToMoveOn(all: RootQueries): number | null {
  const start = all.find(
    (_, index) =>
      index + STREAK <= all.length &&
      all.slice(index, index + STREAK).every(({ letter }) => letter !== NEAREST),
  );
  return start && all[0] ? Math.round(10 * (start.query.time - all[0].query.time)) / 10 : null;
}

function measure({ variant, toRoot, limited }: ObservedStep, observation: Observation): Choice {
  if (limited) throw new LabFailure("the capture's size limit took some of the root queries");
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

const percent = (share: number | null) => (share === null ? '-' : `${Math.round(100 * share)}%`);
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

const inStep = <Row extends { variant?: string }>(rows: Row[], step: string) =>
  rows.filter(({ variant }) => variant === step);

const answerMs = (rows: Fields[]) =>
  rangeHeat(
    rows.map((row) => row.answerMs && Math.round(row.answerMs)),
    300,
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
    letters: (all) =>
      rangeHeat(
        inStep(all, 'settled').map(({ lettersUsed }) => lettersUsed),
        LETTERS.length,
      ),
    'IPv6 %': (all) =>
      rangeHeat(
        inStep(all, 'settled').map(({ ipv6Share }) => ipv6Share && Math.round(100 * ipv6Share)),
        100,
      ),
    'median ms': (all) => answerMs(inStep(all, 'settled')),
    'slowed ms': (all) => answerMs(inStep(all, 'slowed')),
    'moves on, s': (rows) =>
      rows.some(({ movedOn }) => movedOn === false)
        ? { text: 'not always', weight: 1 }
        : rangeHeat(
            rows.map(({ moveOnSeconds }) => moveOnSeconds),
            15,
          ),
  },
});

export const analyzer: Analyzer<Fields> = {
  ...stepAnalyzer<Choice>({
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
