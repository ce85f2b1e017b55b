import { groupsOf, unique } from '../../common/collections.ts';
import type { Loss } from '../analyzer.ts';
import { analyzerOf, measureOf } from '../analyzers.ts';
import type { Row, Run } from '../results/row.ts';
import { findSignificant, SIGNIFICANCE } from '../statistics/fisher.ts';
import type { Rate } from '../statistics/rate.ts';

export type Change = 'worse' | 'better' | 'different' | 'same' | 'within chance' | 'lab error';

export interface Difference {
  change: Change;
  /** The change counts because every run changed its outcome, though there are too few runs for the test. */
  unproven: boolean;
}

/** A shift says how often something held before and after. */
type Shift = [before: Rate, after: Rate];

function lossesOf(experiment: string): Loss<Row>[] {
  const measure = measureOf(experiment, 'outcome');
  return (
    analyzerOf(experiment).losses ?? [
      { major: true, holds: (row) => measure.grade(row) === 'bad' },
      { major: false, holds: (row) => measure.severity(row) > 0 },
    ]
  );
}

const direction = ([before, after]: Shift) => Math.sign(after.hits * before.runs - before.hits * after.runs);

/**
 * Every run went one way before, and every run the other way after. That counts between two single runs,
 * which allow no test, and otherwise if it is unlikely even at the true rate that makes it likeliest.
 */
function isReversal([before, after]: Shift): boolean {
  const turned = Math.abs(after.hits / after.runs - before.hits / before.runs) === 1;
  const runs = before.runs + after.runs;
  const chance = (before.runs / runs) ** before.runs * (after.runs / runs) ** after.runs;
  return turned && (runs === 2 || chance <= SIGNIFICANCE);
}

/** Finds the shifts that chance cannot explain. Shifts with the same counts are one test. */
function findProven(combinations: Shift[][]): Set<Shift> {
  const tests = combinations.flatMap((shifts) => groupsOf(shifts, (shift) => shift));
  const significant = findSignificant(tests.map(([shift]) => shift));
  return new Set(tests.filter((_, index) => significant[index]).flat());
}

function findShifts(sides: [Run[], Run[]]) {
  const [before = [], after = []] = sides.map((runs) =>
    runs.map(({ row }) => row).filter(({ status }) => status === 'ok'),
  );
  if (!before[0] || !after[0]) return null;
  const { experiment } = before[0];
  const shiftOf = (holds: (row: Row) => boolean) =>
    [before, after].map((rows) => ({ hits: rows.filter(holds).length, runs: rows.length })) as Shift;
  const measure = measureOf(experiment, 'outcome');
  const label = (row: Row) => `${measure.grade(row)} ${measure.outcome(row)}`;
  const losses = lossesOf(experiment);
  return {
    major: losses.filter(({ major }) => major).map(({ holds }) => shiftOf(holds)),
    minor: losses.filter(({ major }) => !major).map(({ holds }) => shiftOf(holds)),
    outcomes: unique([...before, ...after].map(label)).map((one) => shiftOf((row) => label(row) === one)),
  };
}

/** Judges all the combinations of one diff together, since each of them is a chance of a false alarm. */
export function judgeAll(combinations: [before: Run[], after: Run[]][]): Difference[] {
  const all = combinations.map(findShifts);
  const proven = new Set([
    ...findProven(all.map((shifts) => (shifts ? [...shifts.major, ...shifts.minor] : []))),
    ...findProven(all.map((shifts) => shifts?.outcomes ?? [])),
  ]);
  const counts = (shift: Shift) => proven.has(shift) || isReversal(shift);
  return all.map((shifts): Difference => {
    if (!shifts) return { change: 'lab error', unproven: false };
    const { major, minor, outcomes } = shifts;
    const going = (way: number, some: Shift[]) => some.filter((shift) => direction(shift) === way);
    const evidence: [Change, Shift[]][] = [
      ['worse', going(1, major)],
      ['better', going(-1, major)],
      ['worse', going(1, minor)],
      // A gain is not called better while resolving may have been lost.
      ['better', going(1, major).length > 0 ? [] : going(-1, minor)],
      ['different', [...minor, ...outcomes]],
    ];
    const found = evidence.find(([, some]) => some.some(counts));
    if (found) return { change: found[0], unproven: !found[1].some((shift) => proven.has(shift)) };
    return {
      change: outcomes.some((shift) => direction(shift) !== 0) ? 'within chance' : 'same',
      unproven: false,
    };
  });
}
