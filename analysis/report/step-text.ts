import type { TraceLine } from '../results/trace.ts';

/** Writes a line as `rootlab trace` does. */
export const spellStep = (resolver: string, [time, arrow, peer, text, from]: TraceLine): string =>
  [from ?? resolver, time, arrow, peer, text].filter(Boolean).join(' ');
