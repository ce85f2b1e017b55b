// experiment.yaml must give the rules these samples, and the tests work out the odds from them.

/** With fewer starts, a resolver could pick only two letters of four by chance. */
export const COLD_STARTS = 24;

/** With fewer tries, a resolver could leave out one address of eight by chance. */
export const MIN_TRIES = 120;
