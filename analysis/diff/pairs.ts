import { compareNaturally, type Some, unique } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import { analyzerOf } from '../analyzers.ts';
import type { Run } from '../results/row.ts';
import { runMatcher } from '../results/select.ts';
import { AXES, type Axis, type Comparison, compareRuns, type Sides } from './compare.ts';
import { type Difference, judgeAll } from './judge.ts';

/** Gives the runs that one side of a pair names. A glob must fit one id. */
function find(runs: Run[], pattern: string, axes: readonly Axis[]): { axis: Axis; runs: Run[] } {
  const wanted = pattern.trim().toLowerCase();
  for (const axis of axes) {
    const exact = runs.filter(({ row, place }) =>
      [row[axis], axis === 'case' ? undefined : place[axis]].some((name) => name?.toLowerCase() === wanted),
    );
    const found = exact.length > 0 ? exact : runs.filter(runMatcher(axis, pattern));
    const ids = unique(found.map(({ row }) => row[axis]));
    if (ids.length > 1) throw new InputError(`--pair: "${pattern}" fits ${ids.join(', ')}. Name one.`);
    if (ids.length === 1) return { axis, runs: found };
  }
  const choices = axes.flatMap((axis) =>
    unique(runs.flatMap(({ row }) => row[axis] ?? [])).sort(compareNaturally),
  );
  throw new InputError(`--pair: no results for "${pattern}". Choose from ${choices.join(', ')}.`);
}

function comparePair(before: Run[], after: Run[], pair: string): Comparison {
  const [left, right, ...rest] = pair.split('=');
  if (!left?.trim() || !right?.trim() || rest.length > 0) {
    throw new InputError(`--pair: expected OLD=NEW, such as 'unbound-1.17*=unbound-1.26*', not "${pair}".`);
  }
  const old = find(before, left, AXES);
  return compareRuns(old.runs, find(after, right, [old.axis]).runs, old.axis);
}

function findMatches(before: Run[], after: Run[], pairs: string[]): Comparison {
  if (pairs.length === 0) return compareRuns(before, after);
  const all = unique(pairs).map((pair) => comparePair(before, after, pair));
  return {
    matches: all.flatMap(({ matches }) => matches),
    onlyBefore: all.flatMap(({ onlyBefore }) => onlyBefore),
    onlyAfter: all.flatMap(({ onlyAfter }) => onlyAfter),
  };
}

export interface Match extends Sides, Difference {
  /** The note says what only one side had measured, and was therefore left out. */
  note?: string;
}

function likeForLike({ before, after }: Sides): Sides & Pick<Match, 'note'> {
  const findings = [...before, ...after].map(({ row }) => row).filter(({ status }) => status === 'ok');
  const alignment = analyzerOf(before[0].row.experiment).align?.(findings);
  if (!alignment) return { before, after };
  const align = (runs: Some<Run>) =>
    runs.map((run) => ({ ...run, row: { ...run.row, ...alignment.fields } })) as Some<Run>;
  return { before: align(before), after: align(after), note: alignment.note };
}

/** With no pairs, equal ids are compared; with some, only those pairs. */
export function compare(before: Run[], after: Run[], pairs: string[]): Comparison<Match> {
  const found = findMatches(before, after, pairs);
  const sides = found.matches.map(likeForLike);
  const judgements = judgeAll(sides.map(({ before, after }) => [before, after]));
  return {
    ...found,
    matches: sides.map((match, index) => ({ ...match, ...(judgements[index] as Difference) })),
  };
}
