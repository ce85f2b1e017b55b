/** One case of an experiment file may ask for this much. docs/experiment-files.md states the main limits. */
export const LIMITS = {
  cases: 100,
  steps: 200,
  /** Each resolver may get this many queries outside of ticks. */
  queries: 5000,
  /** Each resolver may get this many queries a second. */
  rate: 200,
  /** Waits, and queries at their pace, may take this long. */
  seconds: 3600,
  /** The timeouts that faults make likely may bring that up to this. They may never come, as when answers are cached. */
  secondsWithTimeouts: 86_400,
  /** The clock may tick this often, and through this many days. */
  ticks: 20_000,
  days: 7500,
  /** Each resolver may get this many queries in steps that move the clock. */
  tickQueries: 30_000,
  /** Workloads may send each resolver this many queries. */
  workload: 20_000_000,
  zones: 100,
  keys: 12,
  /** One `records` may hold this many. */
  records: 10_000,
  /** The root may change this often. */
  revisions: 50,
  /** This many sets of letters may serve different versions. Each set has servers of its own. */
  groups: 6,
  /** This many rules of `misbehave` may be in force at once. */
  rules: 20,
  /** One letter may be renumbered this often. */
  renumberings: 4,
};

export const spellLimit = (limit: keyof typeof LIMITS): string => LIMITS[limit].toLocaleString('en');
