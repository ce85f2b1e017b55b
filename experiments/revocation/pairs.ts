import type { StepFields } from '../../analysis/expectations/analyzer.ts';
import type { Run } from '../../analysis/results/row.ts';
import type { PhaseFields } from '../../analysis/timeline/phases.ts';
import { groupsOf, sum } from '../../common/collections.ts';
import type { KeyTraffic } from './measure.ts';

export type Fields = StepFields & PhaseFields & KeyTraffic;

/** The rows of one resolver at one pace, with one row on each side for each repeat. */
export interface Pair {
  run: Run;
  pace: string;
  before: Fields[];
  after: Fields[];
}

/** The file names a step by its phase and its pace, as in `before: idle`. */
export const splitVariant = (variant = ''): string[] => variant.split(': ');

export const [IDLE, BRIEFLY_IDLE] = ['idle', 'briefly idle'];

const phaseOf = ({ row }: Run) => splitVariant(row.variant)[0];
const paceOf = ({ row }: Run) => splitVariant(row.variant)[1] ?? '';

/** Tells apart the resolvers of all cases and conditions. */
export const subjectOf = ({ place, row }: Run) => ({ ...place, case: row.case });

/** A resolver's idle step is the long one, unless its counts were withheld. */
function chooseSteps(runs: Run[]): Run[] {
  return groupsOf(runs, (run) => [subjectOf(run), run.row.repeat, phaseOf(run)]).flatMap((phase) => {
    const counted = phase.filter(({ row }) => row.status === 'ok' && row.dnskeyQueries !== null);
    const isWithheld = phase.some(({ row }) => row.status === 'ok' && row.dnskeyQueries === null);
    return counted.filter((run) => isWithheld || paceOf(run) !== BRIEFLY_IDLE);
  });
}

/** Pairs the steps of the two phases. A repeat with a lab error in either step is left out. */
export function pairPhases(runs: Run[]): Pair[] {
  const columnOf = (run: Run) => (paceOf(run) === BRIEFLY_IDLE ? IDLE : paceOf(run));
  return groupsOf(chooseSteps(runs), (run) => [subjectOf(run), columnOf(run)]).flatMap((same) => {
    const whole = groupsOf(same, ({ row }) => row.repeat).filter(({ length }) => length === 2);
    const rowsOf = (phase: string) =>
      whole.flat().flatMap((run) => (phaseOf(run) === phase ? (run.row as unknown as Fields) : []));
    const [before, after, pace] = [rowsOf('before'), rowsOf('after'), columnOf(same[0])];
    return before.length > 0 && after.length > 0 ? { run: same[0], pace, before, after } : [];
  });
}

/** Gives a count for each client query, or for each day if the client asked nothing. */
export function rateOf(rows: Fields[], countOf: (row: Fields) => number): number {
  const asked = sum(rows.map((row) => row.asked));
  const days = sum(rows.map((row) => row.labSeconds ?? 0)) / 86_400;
  return sum(rows.map(countOf)) / (asked || days);
}
