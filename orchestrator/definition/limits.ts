/** What one case of an experiment file may ask for. docs/experiment-files.md states these. */
export const LIMITS = {
  cases: 100,
  steps: 200,
  /** For each resolver, over all steps. */
  queries: 5000,
  /** Queries a second, for each resolver. */
  rate: 200,
  /** Of waits, and of queries at their pace. */
  seconds: 3600,
  /** Jumps of the clock, and the days that they come to. */
  ticks: 20_000,
  days: 7500,
  /** For each resolver, in steps that move the clock. */
  tickQueries: 30_000,
  zones: 100,
  keys: 12,
  /** In one `records`. */
  records: 10_000,
  /** Versions of the root zone. */
  revisions: 50,
  /** Sets of letters that serve different versions at some time. Each has servers of its own. */
  groups: 6,
  /** Of one letter. */
  renumberings: 4,
};

export const spellLimit = (limit: keyof typeof LIMITS): string => LIMITS[limit].toLocaleString('en');
