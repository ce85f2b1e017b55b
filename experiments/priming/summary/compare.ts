import type { Run } from '../../../analysis/results/row.ts';
import { fisherExact, SIGNIFICANCE } from '../../../analysis/statistics/fisher.ts';
import type { Rate } from '../../../analysis/statistics/rate.ts';
import { primingFields } from '../columns.ts';
import { RESOLUTIONS, resolutionOf, severityOf } from '../outcome.ts';
import type { Pair } from '../verdict/pairs.ts';

const lossOf = ({ row }: Run) => RESOLUTIONS[resolutionOf(primingFields(row))].loss;

export const lostAnswer = (run: Run): boolean => lossOf(run) > 0;
export const stayedDown = (run: Run): boolean => lossOf(run) > RESOLUTIONS.recovered.loss;
const keptHintsOrWorse = ({ row }: Run) => severityOf(primingFields(row)) > 0;
export const keptHints = (run: Run): boolean => keptHintsOrWorse(run) && !lostAnswer(run);

export const lostIn = (pairs: Pair[]): Run[] => pairs.flatMap(({ failed }) => failed.filter(lostAnswer));

/** A change says how one resolver and server did under a scheme, next to today's. The worst is first. */
export const CHANGES = [
  'breaks',
  'fails, with nothing to compare',
  'may fail more',
  'keeps hints more',
  'keeps hints, with nothing to compare',
  'may keep hints more',
  'fails as today',
  'same',
] as const;

type Change = (typeof CHANGES)[number];

/** This is a pair under one scheme, with the same pair under today's if that ran. */
export interface Compared extends Pair {
  today?: Pair;
  change: Change;
}

/** It lost answers, and today's scheme does not explain that. */
export const isNewLoss = ({ change }: Compared): boolean =>
  CHANGES.indexOf(change) <= CHANGES.indexOf('may fail more');

export const rateWhere = ({ runs }: Pair, test: (run: Run) => boolean): Rate => ({
  hits: runs.filter(test).length,
  runs: runs.length,
});

/** Tells whether something is more common than today: beyond chance, within chance, or not at all. */
function compareRates(pair: Pair, today: Pair, test: (run: Run) => boolean): 'more' | 'perhaps' | 'no' {
  const [now, before] = [rateWhere(pair, test), rateWhere(today, test)];
  if (now.hits * before.runs <= before.hits * now.runs) return 'no';
  return fisherExact(now, before) < SIGNIFICANCE ? 'more' : 'perhaps';
}

/** What a resolver never did today is held against the scheme, however rare. What it also does today must grow. */
export function compareWithToday(pair: Pair, today: Pair | undefined): Change {
  const lost = pair.runs.some(lostAnswer);
  if (pair.failed.length === 0) return 'same';
  if (!today) return lost ? 'fails, with nothing to compare' : 'keeps hints, with nothing to compare';
  if (lost && !today.runs.some(lostAnswer)) return 'breaks';
  const losses = [lostAnswer, stayedDown].map((test) => compareRates(pair, today, test));
  if (losses.includes('more')) return 'breaks';
  if (losses.includes('perhaps')) return 'may fail more';
  const hints = compareRates(pair, today, keptHintsOrWorse);
  if (hints === 'no') return lost ? 'fails as today' : 'same';
  return hints === 'more' || today.failed.length === 0 ? 'keeps hints more' : 'may keep hints more';
}
