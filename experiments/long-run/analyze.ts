import { dayOf } from '../../analysis/expectations/observe.ts';
import { isFailed } from '../../analysis/timeline/outcome.ts';
import { asksRootFor, dayOfQuery, phaseAnalyzer } from '../../analysis/timeline/phases.ts';
import { median } from '../../common/collections.ts';
import { roundTo } from '../../common/count.ts';

export const analyzer = phaseAnalyzer({
  columns: {
    primingTicks: { title: 'ticks in which it primed' },
    firstPrimingDay: { title: 'day of the first' },
    primingEveryDays: { title: 'median days between them' },
    failedWhenPriming: { title: 'queries that failed in those ticks' },
    rootQueriesADay: { title: 'root queries a day' },
  },
  measure({ ticks, toRoot }, observation) {
    const primed = ticks.filter((tick) => tick.toRoot.some(asksRootFor('NS')));
    const [gap, ...gaps] = primed
      .slice(1)
      .map(({ time }, index) => (time - (primed[index]?.time ?? 0)) / 86_400);
    const days = dayOf(observation.cell, ticks.at(-1)?.time ?? 0);
    return {
      primingTicks: primed.length,
      firstPrimingDay: dayOfQuery(observation, toRoot.find(asksRootFor('NS'))),
      primingEveryDays: gap === undefined ? null : roundTo(median([gap, ...gaps], Number), 2),
      failedWhenPriming: primed.flatMap(({ asked }) => asked).filter(isFailed).length,
      rootQueriesADay: days >= 1 ? roundTo(toRoot.length / days, 1) : null,
    };
  },
});
