// An outcome is what clients saw of a resolver over some time: a tick, or a whole step.

import type { Exchange } from '../metrics/exchanges.ts';

/** The best comes first. `fill` is the colour in a drawing, and `sign` the character in a terminal. */
export const OUTCOMES = [
  { words: 'not asked', grade: 'neutral', fill: '#9aa3ad', sign: '_' },
  { words: 'validates', grade: 'good', fill: '#4caf6a', sign: '.' },
  { words: 'without AD', grade: 'doubtful', fill: '#e3c020', sign: 'o' },
  { words: 'some fail', grade: 'bad', fill: '#f07818', sign: 'x' },
  { words: 'fails', grade: 'bad', fill: '#d3302a', sign: 'X' },
] as const;

/** Of the client's queries, the validated ones got AD, and the failed ones got an error or no response. */
export interface Counts {
  asked: number;
  validated: number;
  failed: number;
}

/** Gives the place of the outcome in `OUTCOMES`. */
export function rankOf({ asked, validated, failed }: Counts): number {
  if (asked === 0) return 0;
  if (failed > 0) return failed < asked ? 3 : 4;
  return validated < asked ? 2 : 1;
}

export const outcomeAt = (rank: number) => OUTCOMES[rank] ?? OUTCOMES[0];

export const outcomeOf = (counts: Counts) => outcomeAt(rankOf(counts));

/** To a query of RFC 8509, SERVFAIL is an answer like any other. */
const isSentinel = ({ query }: Exchange): boolean =>
  /^root-key-sentinel-(is|not)-ta-\d{5}\./.test(query.name ?? '');

/** It got no response, or a code other than NOERROR and NXDOMAIN. */
export const isFailed = ({ response }: Exchange): boolean => response?.rcode !== 0 && response?.rcode !== 3;

/** Sentinel queries are left out. */
export function countOutcomes(exchanges: Exchange[]): Counts {
  const asked = exchanges.filter((exchange) => !isSentinel(exchange));
  return {
    asked: asked.length,
    validated: asked.filter(({ response }) => response?.flags.ad).length,
    failed: asked.filter(isFailed).length,
  };
}
