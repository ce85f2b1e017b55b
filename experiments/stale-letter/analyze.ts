import type { ObservedStep } from '../../analysis/expectations/observe.ts';
import { isFailed } from '../../analysis/timeline/outcome.ts';
import { phaseAnalyzer, shareOf } from '../../analysis/timeline/phases.ts';

/** This must agree with experiment.yaml. */
const LETTER = 'c';

/** Tells whether the resolver asked the letter for this client query's name. */
const reachesLetter =
  ({ toRoot }: Pick<ObservedStep, 'toRoot'>) =>
  ({ query }: ObservedStep['asked'][number]) =>
    toRoot.some((sent) => sent.letter === LETTER && sent.query.name === query.name);

export const analyzer = phaseAnalyzer({
  columns: {
    letterShare: { title: '% of root queries to C' },
    reachedLetter: { title: 'client queries that it asked C about' },
    failedThere: { title: 'of those, failed' },
    lateShare: { title: "% of each tick's later half that it asked C about" },
  },
  measure({ toRoot, ticks }) {
    const reached = ticks.flatMap((tick) => tick.asked.filter(reachesLetter(tick)));
    // What a resolver learns of a server lasts minutes, so only within a tick can it be seen to leave one.
    const late = ticks.flatMap(({ asked }) => asked.slice(asked.length / 2));
    return {
      letterShare: shareOf(toRoot, ({ letter }) => letter === LETTER),
      reachedLetter: reached.length,
      failedThere: reached.filter(isFailed).length,
      lateShare: shareOf(late, (one) => reached.includes(one)),
    };
  },
});
