import type { Rate } from '../../analysis/statistics/rate.ts';
import { digest } from '../../common/digest.ts';
import { applyCuts, type Cut, compact, dropParts, type Trial, trimParts } from './cuts.ts';

export interface ShrinkOptions {
  /** The whole file failed at this rate. */
  rate: Rate;
  /** Runs each trial this many times, afresh. One that cannot run gets no rate. */
  measure(trials: Trial[], runs: number): Promise<(Rate | undefined)[]>;
  /** A resolver that passes runs beside the one that fails. */
  hasControl: boolean;
  /** No cut touches the step of this name. */
  whole?: string;
}

/** A harmless cut is passed over this often, in one round, because none of its runs happened to fail. */
const MISSED = 0.06;

/** Wald's sequential test weighs the file's own rate against this share of it, until the odds reach a limit. */
const LOWER_RATE = 1 / 3;
const ODDS = { accept: 40, refuse: 1 / 12 };
const MOST_BATCHES = 5;

/** Without a control, at most this many of the cuts that cured the failure must go on curing it. */
const MOST_CURES = 3;

/** Laplace's estimate never calls a failure certain. */
const chanceOf = ({ hits, runs }: Rate) => (hits + 1) / (runs + 2);

/** Gives the number of runs that is likely to show a failure of this rate at least once. */
export const runsToShow = (rate: Rate): number => Math.ceil(Math.log(MISSED) / Math.log(1 - chanceOf(rate)));

/** Tries each cut alone, and sorts out those after which the failure was seen, and those after which it was not. */
async function screen(trial: Trial, cuts: Cut[], { rate, measure }: ShrinkOptions) {
  const batch = Math.round(1 / chanceOf(rate));
  const seen = new Set<Cut>();
  let unseen = cuts;
  for (let runs = 0; runs < runsToShow(rate) && unseen.length > 0; runs += batch) {
    const rates = await measure(
      unseen.map((cut) => compact(applyCuts(trial, [cut]))),
      batch,
    );
    for (const [index, cut] of unseen.entries()) if (rates[index]?.hits) seen.add(cut);
    unseen = unseen.filter((_, index) => rates[index]?.hits === 0);
  }
  return { harmless: cuts.filter((cut) => seen.has(cut)), curing: unseen };
}

/** One lucky failure is not enough, or each cut could make the failure rarer until it is lost. */
async function keepsRate(trial: Trial, { rate, measure }: ShrinkOptions): Promise<boolean> {
  const chance = chanceOf(rate);
  let odds = 1;
  for (let batch = 0; batch < MOST_BATCHES && odds > ODDS.refuse && odds < ODDS.accept; batch++) {
    const [own] = await measure([compact(trial)], Math.ceil(3 / chance));
    if (!own) return false;
    odds *= LOWER_RATE ** -own.hits * ((1 - chance) / (1 - chance * LOWER_RATE)) ** (own.runs - own.hits);
  }
  return odds >= ODDS.accept;
}

/** A cut can bring a failure of its own, as when it drops the name that is asked for. The old cures then fail too. */
async function keepsCures(trial: Trial, cures: Cut[], { measure }: ShrinkOptions): Promise<boolean> {
  const cured = cures.map((cure) => compact(applyCuts(trial, [cure])));
  return (await measure(cured, 1)).every((rate) => !rate?.hits);
}

/** Gives ever smaller trials that fail as the first does. The last is the smallest that was found. */
export async function shrink(first: Trial, options: ShrinkOptions): Promise<Trial[]> {
  const found = [first];
  const tried = new Set<string>();
  let [trial, cures] = [first, [] as Cut[]];

  /** Cuts that are harmless alone may not be so together. They are then taken by halves. */
  const take = async (cuts: Cut[]): Promise<void> => {
    const smaller = applyCuts(trial, cuts);
    if (digest(smaller) === digest(trial)) return;
    if ((await keepsCures(smaller, cures, options)) && (await keepsRate(smaller, options))) {
      trial = smaller;
      found.push(smaller);
    } else if (cuts.length > 1) {
      await take(cuts.slice(0, cuts.length >> 1));
      await take(cuts.slice(cuts.length >> 1));
    }
  };

  for (const findCuts of [dropParts, trimParts, dropParts]) {
    for (let previous: Trial | undefined; previous !== trial; ) {
      previous = trial;
      // A part may be needed only for another, so it is tried again whenever the rest has changed.
      const keyOf = (cut: Cut) => digest(findCuts === dropParts ? [cut, previous] : cut);
      const cuts = findCuts(trial, options.whole).filter((cut) => !tried.has(keyOf(cut)));
      for (const cut of cuts) tried.add(keyOf(cut));
      const { harmless, curing } = await screen(trial, cuts, options);
      if (findCuts === dropParts && !options.hasControl) cures = curing.slice(-MOST_CURES);
      await take(harmless);
    }
  }
  return found.map(compact);
}
