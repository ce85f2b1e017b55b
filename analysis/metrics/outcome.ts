import type { PrimingFields } from './priming.ts';

/** The colours of the 2023 study, best first. Only a foreign capture can be `unknown`. */
export const OUTCOMES = {
  green: { short: 'ok', words: 'primed and resolved', judgement: 'good' },
  yellow: { short: 'primed only', words: 'primed, but did not resolve', judgement: 'doubtful' },
  orange: { short: 'resolved only', words: 'resolved, but did not prime', judgement: 'doubtful' },
  red: { short: 'failed', words: 'neither primed nor resolved', judgement: 'bad' },
  unknown: { short: 'unknown', words: 'not shown by the capture', judgement: 'neutral' },
} as const;

export type Outcome = keyof typeof OUTCOMES;
type Judged = Pick<PrimingFields, 'primed' | 'resolved'>;

export function outcomeOf({ primed, resolved }: Judged): Outcome {
  const failed = resolved?.includes(false);
  if (!resolved || (!failed && resolved.includes(null))) return 'unknown';
  if (primed === null) return failed ? 'red' : 'green';
  if (failed) return primed ? 'yellow' : 'red';
  return primed ? 'green' : 'orange';
}

/** Says nothing of priming where that was not measured. */
export function describeOutcome(fields: Judged): string {
  const outcome = outcomeOf(fields);
  if (fields.primed !== null || outcome === 'unknown') return OUTCOMES[outcome].words;
  return outcome === 'green' ? 'resolved' : 'did not resolve';
}
