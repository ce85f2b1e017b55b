import { failedToResolve, hasLearned, type PrimingFields } from './metrics.ts';

/** The 2023 study has these outcomes, and the best comes first. Only a capture from elsewhere can be `unknown`. */
export const OUTCOMES = {
  ok: { short: 'ok', words: 'primed and resolved', judgement: 'good' },
  resolvedOnly: {
    short: 'resolved only',
    words: 'resolved, but kept using its hints',
    judgement: 'doubtful',
  },
  primedOnly: { short: 'primed only', words: 'primed, but failed a test query', judgement: 'doubtful' },
  neither: {
    short: 'failed',
    words: 'failed a test query, and never used the new addresses',
    judgement: 'bad',
  },
  unknown: { short: 'unknown', words: 'not shown by the capture', judgement: 'neutral' },
} as const;

export type Outcome = keyof typeof OUTCOMES;
type Judged = Pick<PrimingFields, 'primed' | 'learnedShare' | 'resolved'>;

/** The test queries went in one of these ways. `loss` says how much resolving was lost. */
export const RESOLUTIONS = {
  resolved: { loss: 0, words: 'resolved' },
  recovered: { loss: 1, words: 'failed a test query, then recovered' },
  failed: { loss: 2, words: 'failed its last test query' },
  down: { loss: 3, words: 'stayed down' },
} as const;

export type Resolution = keyof typeof RESOLUTIONS;

export function resolutionOf({ resolved }: Pick<Judged, 'resolved'>): Resolution {
  const known = resolved?.filter((result) => result !== null) ?? [];
  if (!known.includes(false)) return 'resolved';
  if (known.at(-1)) return 'recovered';
  return known.length > 1 && !known.includes(true) ? 'down' : 'failed';
}

export function outcomeOf(fields: Judged): Outcome {
  const { primed, resolved } = fields;
  const failed = failedToResolve(fields);
  if (!resolved || (!failed && resolved.includes(null))) return 'unknown';
  if (primed === null) return failed ? 'neither' : 'ok';
  if (failed) return hasLearned(fields) ? 'primedOnly' : 'neither';
  return hasLearned(fields) ? 'ok' : 'resolvedOnly';
}

/** Larger is worse. Any loss of resolving outweighs the use of the new addresses. */
export const severityOf = (fields: Judged): number =>
  2 * RESOLUTIONS[resolutionOf(fields)].loss + Number(hasLearned(fields) === false);

/** The words leave priming out where it was not measured. */
export function describeOutcome(fields: Judged): string {
  const [outcome, resolution] = [outcomeOf(fields), resolutionOf(fields)];
  const { words } = RESOLUTIONS[resolution];
  if (outcome !== 'unknown' && fields.primed === null) return words;
  if (resolution === 'resolved') return OUTCOMES[outcome].words;
  if (outcome === 'primedOnly') return `primed, but ${words}`;
  // One that resolved nothing may have used no root address at all.
  return `${words}, ${resolution === 'recovered' ? 'but kept using its hints' : 'and never used the new addresses'}`;
}
