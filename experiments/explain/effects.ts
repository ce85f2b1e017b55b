import type { Run } from '../../analysis/results/row.ts';
import { findSignificant } from '../../analysis/statistics/fisher.ts';
import type { Rate } from '../../analysis/statistics/rate.ts';
import { groupBy } from '../../common/collections.ts';
import { primingFields } from '../priming/columns.ts';
import { failedToResolve, hasLearned } from '../priming/metrics.ts';
import { CHANGE_NAMES, CHANGES, type Change, UNCHANGED } from './changes.ts';
import { rateOf } from './failure.ts';

export interface Symptom {
  words: string;
  shows(run: Run): boolean;
}

/** The worst symptom comes first. A resolver that no longer resolves is not cured of keeping its hints. */
const PRIMING_SYMPTOMS: Symptom[] = [
  { words: 'failed a test query', shows: ({ row }) => failedToResolve(primingFields(row)) },
  {
    words: 'kept using its hints',
    shows: ({ row }) => hasLearned(primingFields(row)) === false || failedToResolve(primingFields(row)),
  },
];

export interface Effect {
  change: Change;
  words: string;
  rate: Rate;
  /** `same` is a change that left this resolver's lab as it was, and `unproven` one that chance can explain. */
  kind: 'cures' | 'rarer' | 'worse' | 'unproven' | 'same' | 'unstaged';
}

export interface Explanation {
  resolver: string;
  /** This is null if no unchanged run went wrong. */
  symptom: string | null;
  unchanged: Rate;
  effects: Effect[];
  /** Runs that the lab lost. */
  errors: number;
}

/** A priming query with too small an EDNS size goes on over TCP, to the server that was to be replaced. */
const lackedFullGlue = ({ row, cell }: Run) =>
  'glue' in row && (primingFields(row).glue ?? 0) < 2 * cell.scheme.names.length;

function explainResolver(resolver: string, all: Run[], symptoms: Symptom[]): Explanation {
  const runs = all.filter(({ row }) => row.status === 'ok');
  const casesOf = groupBy(runs, ({ row }) => row.case ?? '');
  const before = casesOf.get(UNCHANGED) ?? [];
  const symptom = symptoms.find(({ shows }) => before.some(shows));
  const shows = (run: Run) => Boolean(symptom?.shows(run));
  const unchanged = rateOf(before, shows);
  const tried = (symptom ? CHANGE_NAMES : []).flatMap((change) => {
    const own = casesOf.get(change);
    return own ? [{ change, own, rate: rateOf(own, shows) }] : [];
  });
  const proven = findSignificant(tried.map(({ rate }) => [unchanged, rate]));
  const noGlue = casesOf.get('full-glue')?.every(lackedFullGlue);
  const effects = tried.map(({ change, own, rate }, index): Effect => {
    const judge = (): Effect['kind'] => {
      if (own[0].resolver.method === before[0]?.resolver.method) return 'same';
      if (!proven[index]) return change.includes('glue') && noGlue ? 'unstaged' : 'unproven';
      if (rate.hits === 0) return 'cures';
      return rate.hits / rate.runs < unchanged.hits / unchanged.runs ? 'rarer' : 'worse';
    };
    return { change, words: CHANGES[change](own[0].row), rate, kind: judge() };
  });
  return { resolver, symptom: symptom?.words ?? null, unchanged, effects, errors: all.length - runs.length };
}

/** Gives what each change did to each resolver's failure. */
export const findEffects = (runs: Run[], symptoms = PRIMING_SYMPTOMS): Explanation[] =>
  [...groupBy(runs, ({ row }) => row.resolver)].map(([resolver, own]) =>
    explainResolver(resolver, own, symptoms),
  );
