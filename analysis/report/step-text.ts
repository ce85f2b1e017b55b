import type { TraceLine } from '../results/trace.ts';

/** As `rootlab trace` writes a line. */
export const spellStep = (resolver: string, [time, arrow, peer, text, from]: TraceLine): string =>
  [from ?? resolver, time, arrow, peer, text].filter(Boolean).join(' ');
