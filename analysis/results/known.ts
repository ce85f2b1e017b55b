// `--known` lists failures that are accepted. A results folder keeps the list of its latest request in `plan.json`.

import { z } from 'zod';
import { groupsOf } from '../../common/collections.ts';
import { buildMatcher, matcher } from './names.ts';
import type { Run } from './row.ts';

const text = (missing: string) => z.string(missing).trim().min(1, missing);

export const knownSchema = z.array(
  z.strictObject(
    {
      resolver: text('expected an id, a family or a glob'),
      variant: text('expected the name of a step or a check'),
      case: text('expected the name of a case').optional(),
      reason: text('expected a few words on why the failure is accepted'),
    },
    'expected { resolver, variant, reason }',
  ),
  'expected a list of { resolver, variant, reason }',
);

export type KnownFailure = z.output<typeof knownSchema>[number];

type Judged = Pick<Run, 'row' | 'family'>;

export function knownMatcher(entry: KnownFailure): (run: Judged) => boolean {
  const [isBuild, isCase] = [buildMatcher(entry.resolver), matcher(entry.case ?? '')];
  // A step's name is free text, so it is no glob.
  return ({ row, family }) =>
    row.variant?.toLowerCase() === entry.variant.toLowerCase() &&
    isBuild(row.resolver, family) &&
    (entry.case === undefined || isCase(row.case ?? ''));
}

/** Gives each row that the list names the reason of its first entry, whether the row failed or not. */
export function markKnown<T extends Judged>(runs: T[], list: KnownFailure[] = []): T[] {
  const entries = list.map((entry) => ({ ...entry, matches: knownMatcher(entry) }));
  return runs.map((run) => {
    const known = entries.find(({ matches }) => matches(run))?.reason;
    return known ? { ...run, row: { ...run.row, known } } : run;
  });
}

export const isKnownFailure = ({ row }: Run): boolean => Boolean(row.known) && row.result === 'fail';

/** Finds the listed rows that now pass. An entry still holds for a resolver that fails in some case or repeat. */
export const findNowPassing = (runs: Run[]): Run[] =>
  groupsOf(
    runs.filter(({ row }) => row.known),
    ({ row, place }) => [place.resolver, row.experiment, row.variant, row.known],
  ).flatMap((same) => (same.some(isKnownFailure) ? [] : same.filter(({ row }) => row.result === 'pass')));

/** Gives the runs as a CI job counts them: a known failure neither passes nor fails, and one that now passes fails. */
export function applyKnown(runs: Run[]): Run[] {
  const passing = new Set(findNowPassing(runs));
  return runs.map((run) => {
    const judge = (result: string, why: string) => {
      const reason = `${why} (${run.row.known}): ${run.row.reason}`;
      return { ...run, row: { ...run.row, result, reason } };
    };
    if (passing.has(run)) return judge('fail', 'A known failure now passes, so take it off the list');
    return isKnownFailure(run) ? judge('not applicable', 'Known failure') : run;
  });
}
