/** A check that rests on chance fails a sound resolver less often than this. */
export const FALSE_FAILURE_RATE = 1e-6;

function choose(from: number, count: number): number {
  let ways = 1;
  for (let index = 0; index < count; index++) ways *= (from - index) / (index + 1);
  return ways;
}

/** Gives an upper bound on the odds that so many even picks among `choices` reach no more than `reached` of them. */
export const oddsOfReachingOnly = (reached: number, choices: number, picks: number): number =>
  reached >= choices ? 1 : Math.min(1, choose(choices, reached) * (reached / choices) ** picks);

/** Gives an upper bound on the odds that any one of the choices gets `hits` or more of those picks. */
export const oddsOfFavourite = (hits: number, choices: number, picks: number): number =>
  Math.min(1, choices * choose(picks, hits) * choices ** -hits);
